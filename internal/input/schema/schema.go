package schema

import (
	"encoding/json"
	"regexp"
	"strings"
)

type object = map[string]any

// Schema is the JSON Schema of a group of keys. It describes files in their plain spelling; the reader also
// takes other letter cases and numbers in quotes.
func (k *Key) Schema(title string) ([]byte, error) {
	schema := k.mappingSchema()
	schema["$schema"], schema["title"], schema["description"] = "http://json-schema.org/draft-07/schema#", title, k.Doc
	text, err := json.MarshalIndent(schema, "", "  ")
	return append(text, '\n'), err
}

func (k *Key) mappingSchema() object {
	properties := object{}
	patterns := object{"^(" + remarkPrefix + ".*|" + alternatives(remarks) + ")$": true}
	required := []any{}
	for _, key := range k.Keys {
		properties[key.Name] = key.schema(true)
		if key.kind == nil {
			if key.required {
				required = append(required, object{"required": []string{key.Name}})
			}
			continue
		}
		patterns[key.pattern()] = key.schema(false)
		if key.required {
			ways := []any{object{"required": []string{key.Name}}, key.inAnyUnit()}
			if key.unless != "" {
				ways = append(ways, k.child(key.unless).inAnyUnit())
			}
			if other := k.standIn(key); other != nil {
				ways = append(ways, object{"required": []string{other.Name}})
			}
			required = append(required, object{"anyOf": ways})
		}
	}
	schema := object{"type": "object", "properties": properties, "patternProperties": patterns, "additionalProperties": false}
	if len(required) > 0 {
		schema["allOf"] = required
	}
	return schema
}

func (k *Key) pattern() string { return "^" + k.Stem + "_(" + alternatives(k.kind.Suffixes()) + ")$" }

// inAnyUnit is the schema of a mapping that has the quantity.
func (k *Key) inAnyUnit() object {
	return object{"not": object{"propertyNames": object{"not": object{"pattern": k.pattern()}}}}
}

func alternatives(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = regexp.QuoteMeta(word)
	}
	return strings.Join(quoted, "|")
}

// schema describes the key's value. Limits and defaults hold in the canonical unit alone.
func (k *Key) schema(canonical bool) object {
	forms := k.forms(canonical)
	if !k.required {
		forms = append(forms, object{"type": "null"})
	}
	schema := forms[0]
	if len(forms) > 1 {
		schema = object{"anyOf": forms}
	}
	schema["description"] = k.Doc
	if canonical && k.fallback != nil {
		switch k.shape {
		case text, choice:
			schema["default"] = k.fallback.text
		case flag:
			schema["default"] = k.fallback.number == 1
		default:
			schema["default"] = k.fallback.number
		}
	}
	return schema
}

func (k *Key) forms(canonical bool) []object {
	anyText := func() object { return object{"type": []string{"string", "number", "boolean"}} } // ids such as 7 or NO
	switch k.shape {
	case text:
		return []object{anyText()}
	case flag:
		return []object{{"type": "boolean"}}
	case choice:
		return []object{{"enum": k.choices}}
	case group:
		if k.shorthand {
			return []object{k.mappingSchema(), {"type": "array", "items": object{"type": "number"}, "minItems": len(k.Keys), "maxItems": len(k.Keys)}}
		}
		return []object{k.mappingSchema()}
	case list:
		item, name := k.mappingSchema(), object{"type": "string"}
		if k.shorthand {
			return []object{{"type": "array", "items": object{"anyOf": []object{name, item}}}, name, item}
		} else if k.tabular {
			return []object{{"type": "array", "items": item}, name}
		}
		return []object{{"type": "array", "items": item}}
	}
	forms := []object{k.numberSchema(canonical)}
	switch {
	case k.switches:
		forms = append(forms, object{"type": []string{"string", "boolean"}}, scaledSeries.mappingSchema())
	case k.series:
		forms = append(forms, object{"type": "string"}, scaledSeries.mappingSchema())
	case k.takesNone():
		forms = append(forms, object{"const": "none"})
	}
	return forms
}

func (k *Key) numberSchema(limited bool) object {
	schema := object{"type": "number"}
	if k.shape == integer {
		schema["type"] = "integer"
	}
	limit := func(name string, si float64) {
		if !limited || si == largest || si == -largest {
			return
		}
		if schema[name] = si; k.unit != nil {
			schema[name] = k.unit.FromSI(si, typicalGas)
		}
	}
	if k.aboveLow {
		limit("exclusiveMinimum", k.low)
	} else {
		limit("minimum", k.low)
	}
	limit("maximum", k.high)
	return schema
}
