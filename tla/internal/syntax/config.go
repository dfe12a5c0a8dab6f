package syntax

import "strings"

// Config is a parsed TLC configuration.
type Config struct {
	Specification, Init, Next, Symmetry, View, Alias *Decl

	Invariants, Properties, Constraints, ActionConstraints []Decl

	Settings   []Setting
	NoDeadlock bool
	Words      []string
}

// Setting gives a constant or a definition a value, or replaces it with another.
type Setting struct {
	Decl
	Module string // in which the name is looked up, if not the root
	Value  *Expr  // in which every name is a model value; or nil
	With   Decl   // the replacement, if Value is nil
}

var configKeywords = set(`SPECIFICATION INIT NEXT SYMMETRY VIEW ALIAS CONSTANT CONSTANTS INVARIANT INVARIANTS PROPERTY PROPERTIES CONSTRAINT
	CONSTRAINTS ACTION_CONSTRAINT ACTION_CONSTRAINTS CHECK_DEADLOCK POSTCONDITION POSTCONDITIONS TYPE TYPE_CONSTRAINT _PERIODIC _RL_REWARD _POSSIBLE`)

// ParseConfig parses a configuration file.
func ParseConfig(file *File) *Config {
	p := newParser(file, InConfig, 0)
	c := &Config{Words: p.words()}
	single := map[string]**Decl{"SPECIFICATION": &c.Specification, "INIT": &c.Init, "NEXT": &c.Next, "SYMMETRY": &c.Symmetry, "VIEW": &c.View, "ALIAS": &c.Alias}
	lists := map[string]*[]Decl{"INVARIANT": &c.Invariants, "PROPERTY": &c.Properties, "PROPERTIE": &c.Properties,
		"CONSTRAINT": &c.Constraints, "ACTION_CONSTRAINT": &c.ActionConstraints}
	for p.peek().kind != tEnd {
		if t := p.peek(); t.kind == tString || !configKeywords[t.text] {
			p.unexpected("a keyword such as SPECIFICATION, INIT, NEXT, CONSTANTS, INVARIANT or PROPERTY")
		}
		at, keyword := p.pos(), p.next().text
		switch singular := strings.TrimSuffix(keyword, "S"); {
		case single[keyword] != nil:
			if *single[keyword] != nil {
				Fail(InConfig, at, "%s is given twice", keyword)
			}
			if !p.atSetting() {
				p.unexpected("a name")
			}
			name := p.name()
			*single[keyword] = &name
		case lists[singular] != nil:
			for ; p.atSetting(); p.accept(",") {
				*lists[singular] = append(*lists[singular], p.name())
			}
		case singular == "CONSTANT":
			for ; p.atSetting() || p.peek().isInfix(); p.accept(",") {
				c.Settings = append(c.Settings, p.setting())
			}
		case keyword == "CHECK_DEADLOCK":
			if text := p.peek().text; text != "TRUE" && text != "FALSE" {
				p.unexpected("TRUE or FALSE")
			}
			c.NoDeadlock = p.next().text == "FALSE"
		default:
			Fail(InConfig, at, "%s is not supported", keyword)
		}
	}
	return c
}

func (p *parser) atSetting() bool { return p.peek().kind == tWord && !configKeywords[p.peek().text] }

// setting = name ( "=" [ "[" module "]" ] value | "<-" [ "[" module "]" ] name ) .
func (p *parser) setting() Setting {
	s := Setting{Decl: Decl{Pos: p.pos(), Name: p.next().text}}
	if p.peek().is("(") {
		Fail(InConfig, p.pos(), "a value for particular arguments is not supported; replace %s with a definition, using <-", s.Name)
	}
	replaces := p.accept("<-")
	if !replaces && !p.accept("=") {
		p.unexpected("= or <-")
	}
	if p.accept("[") {
		s.Module = p.name().Name
		p.expect("]")
	}
	if replaces {
		s.With = p.name()
	} else {
		s.Value = p.value()
	}
	return s
}

// value = [ "-" ] number | string | name | "{" [ value { "," value } ] "}" .
func (p *parser) value() *Expr {
	p.deepen()
	defer func() { p.depth-- }()
	e := &Expr{Pos: p.pos()}
	if p.peek().is("-") && p.ahead(1).kind == tNumber {
		e.Text = p.next().text
	}
	switch t := p.peek(); {
	case t.kind == tNumber || t.kind == tString || p.atSetting():
		e.Form, e.Text = map[tokenKind]Form{tNumber: Number, tString: String}[t.kind], e.Text+p.next().text
	case p.accept("{"):
		if e.Form = SetOf; !p.peek().is("}") {
			e.Args = list(p, p.value)
		}
		p.expect("}")
	default:
		p.unexpected("a number, a string, a model value or a set; anything else needs a definition and <-")
	}
	return e
}
