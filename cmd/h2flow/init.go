package main

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"
	"github.com/spf13/cobra"

	"h2flow/internal/input/casefile"
	"h2flow/internal/input/diag"
	"h2flow/internal/input/document"
	"h2flow/internal/input/example"
	"h2flow/internal/results/disk"
)

func init() { commands = append(commands, initCommand) }

func initCommand() *cobra.Command {
	var tables bool
	command := &cobra.Command{
		Use:   "init [EXAMPLE] [DIR]",
		Short: "Write an example case into a folder, to edit",
		Long: "Write an example case into DIR. EXAMPLE is belgium (a national grid, the default) or valley (a hydrogen valley).\n" +
			"Without DIR, the files go to a folder named EXAMPLE, or without either to the current one. No file is overwritten.",
		Args: cobra.MaximumNArgs(2),
		RunE: func(command *cobra.Command, args []string) error {
			folder, chosen := ".", example.Files
			if len(args) > 0 {
				folder = args[len(args)-1]
				if named, ok := example.ByName[args[0]]; ok {
					chosen = named
				} else if len(args) == 2 {
					return diag.New("there is no example %q; there are %s", args[0], strings.Join(slices.Sorted(maps.Keys(example.ByName)), " and "))
				}
			}
			files, err := starterFiles(chosen(), tables)
			if err != nil {
				return err
			}
			names := slices.Sorted(maps.Keys(files))
			if err := refuseToOverwrite(folder, names); err != nil {
				return err
			}
			if err := os.MkdirAll(folder, 0o777); err != nil {
				return err
			}
			for _, name := range names {
				if err := disk.WriteFile(filepath.Join(folder, name), files[name]); err != nil {
					return err
				}
			}
			path := shellquote.Join(filepath.Join(folder, casefile.Name))
			_, err = fmt.Fprintf(command.OutOrStdout(), "Wrote %s to %s. Edit them, then:\n  h2flow check %s\n  h2flow run %s\n",
				strings.Join(names, ", "), folder, path, path)
			return err
		},
	}
	command.Flags().BoolVar(&tables, "tables", false, "put each section in a CSV table, for a spreadsheet")
	return command
}

func starterFiles(files map[string][]byte, tables bool) (map[string][]byte, error) {
	const schemaName = "case.schema.json"
	text := files[casefile.Name]
	if tables {
		root, err := document.Parse(casefile.Name, text)
		if err != nil {
			return nil, err
		}
		maps.Copy(files, casefile.Tabulate(root))
		text = append(casefile.Heading(text), root.YAML()...)
	}
	files[casefile.Name] = append([]byte("# yaml-language-server: $schema="+schemaName+"\n"), text...)
	var err error
	files[schemaName], err = casefile.Schema()
	return files, err
}

func refuseToOverwrite(folder string, names []string) error {
	if info, err := os.Stat(folder); err == nil && !info.IsDir() {
		return diag.At(folder, 0, "this is a file; name a folder")
	}
	for _, name := range names {
		path := filepath.Join(folder, name)
		if _, err := os.Lstat(path); err == nil {
			return diag.At(path, 0, "this file exists, so nothing was written; name another folder")
		} else if !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
