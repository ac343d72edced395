package main

import (
	"fmt"
	"strings"

	"h2flow/control/policies"
	"h2flow/internal/input/diag"
	"h2flow/internal/results/runfolder"
)

// policiesOf reads --policy for a run folder, where a policy of the run can be given by its name alone.
func (o *runOptions) policiesOf(manifest *runfolder.Manifest, notify func(string)) ([]policies.Spec, error) {
	if len(o.policies) == 0 {
		return storedPolicies(manifest, notify)
	}
	var values []string
	for _, value := range o.policies {
		if strings.ContainsAny(value, ":=") {
			values = append(values, value)
			continue
		}
		for name := range strings.SplitSeq(value, ",") {
			value, err := resolvePolicy(manifest, strings.TrimSpace(name), notify)
			if err != nil {
				return nil, err
			}
			values = append(values, value)
		}
	}
	return policies.ParseWithTimeout(values, o.timeout)
}

// resolvePolicy gives a name its stored definition. A built-in name takes from the folder only its options.
func resolvePolicy(manifest *runfolder.Manifest, name string, notify func(string)) (string, error) {
	planned := manifest.Planned(name)
	if planned == nil {
		return name, nil
	}
	spec, err := storedPolicy(*planned)
	kind, _, _ := strings.Cut(spec.Definition, ":")
	if _, unknown := policies.Parse([]string{name}); unknown == nil && kind != name {
		notify(fmt.Sprintf("warning: %s means the built-in policy here, and not the folder's %q", name, planned.Definition))
		return name, nil
	}
	if err != nil {
		return "", diag.New("--policy %s: %v", name, err)
	}
	return spec.Name + "=" + spec.Definition, nil
}

// storedPolicy is the only way from a manifest to a policy. A folder may come from anyone, so it never gives a command.
func storedPolicy(planned runfolder.Planned) (policies.Spec, error) {
	parsed, err := policies.Parse([]string{planned.Policy + "=" + planned.Definition})
	if err != nil || len(parsed) != 1 || parsed[0].Name != planned.Policy {
		return policies.Spec{}, diag.New("this program does not have it")
	}
	if command, isCommand := strings.CutPrefix(parsed[0].Definition, "exec:"); isCommand {
		return policies.Spec{}, diag.New("it is the command %q, and a stored command is never run; if you trust it, give it in full as --policy '%s=exec:COMMAND'",
			command, planned.Policy)
	}
	return parsed[0], nil
}

// storedPolicies leaves out commands, and the policies of other Go programs.
func storedPolicies(manifest *runfolder.Manifest, notify func(string)) (specs []policies.Spec, err error) {
	var leftOut []string
	for _, planned := range manifest.Plan {
		if spec, err := storedPolicy(planned); err == nil {
			specs = append(specs, spec)
		} else {
			leftOut = append(leftOut, fmt.Sprintf("policy %s is left out: %v", planned.Policy, err))
		}
	}
	if len(specs) == 0 {
		return nil, diag.New("%s", strings.Join(append(leftOut, "no policy is left to run; name one with --policy"), "\n"))
	}
	for _, line := range leftOut {
		notify("warning: " + line)
	}
	return specs, nil
}
