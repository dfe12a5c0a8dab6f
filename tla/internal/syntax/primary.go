package syntax

// primary = number | string | "@" | reference | "(" expr ")" | set | brackets | tuple | fairness .
func (p *parser) primary() *Expr {
	t, start := p.peek(), p.pos()
	switch {
	case t.kind == tNumber:
		return &Expr{Form: Number, Pos: start, Text: p.next().text}
	case t.kind == tString:
		return &Expr{Form: String, Pos: start, Text: p.next().text}
	case t.kind == tWord:
		return p.reference(true)
	case p.accept("@"):
		return &Expr{Pos: start, Text: "@"}
	case p.accept("("):
		return p.parenthesized()
	case t.is("WF_") || t.is("SF_"):
		e := &Expr{Form: map[string]Form{"WF_": WeakFair, "SF_": StrongFair}[p.next().text], Pos: start}
		subscript := p.subscript()
		p.expect("(")
		e.Args = []*Expr{p.parenthesized(), subscript}
		return e
	case !t.is("{") && !t.is("[") && !t.is("<<"):
		p.unexpected("an expression")
	}
	outer, e := p.bullet, &Expr{Pos: start}
	p.next()
	p.bullet = nil
	switch t.text {
	case "{":
		p.set(e)
	case "[":
		e = p.brackets(e)
	default:
		p.tuple(e)
	}
	if p.bullet = outer; e.Form == Box || e.Form == Angle {
		e.Args = append(e.Args, p.subscript())
	}
	return e
}

func (p *parser) parenthesized() *Expr {
	return p.enclosed(func() []*Expr { return []*Expr{p.expr()} }, ")")[0]
}

// subscript is a primary, but a name in it takes no final arguments, as those of
// WF_v(A) are not its own.
func (p *parser) subscript() *Expr {
	p.deepen()
	defer func() { p.depth-- }()
	start := p.pos()
	if p.peek().kind == tWord {
		return p.spanned(start, p.reference(false))
	}
	return p.spanned(start, p.primary())
}

// reference = name [ "(" arguments ")" ] { "!" ( name | operator ) [ "(" arguments ")" ] } .
func (p *parser) reference(finalArguments bool) *Expr {
	defer func(depth int) { p.depth = depth }(p.depth)
	for e := (&Expr{}); ; e = (&Expr{Form: Member, Prefix: e}) {
		p.deepen()
		e.Pos, e.Text = p.pos(), p.next().text
		if p.peek().is("(") && (finalArguments || p.ahead(p.closing(0)+1).is("!")) {
			p.next()
			e.Args = p.enclosed(func() []*Expr { return list(p, p.argument) }, ")")
		}
		if !p.accept("!") {
			return e
		}
		if p.peek().is("(") { // a subexpression, refused if it is ever used
			p.at--
		}
	}
}

// atBound reports whether "x \in", "x, y \in" or "<<x, y>> \in" comes next.
func (p *parser) atBound(several bool) bool {
	n, tuple := 0, p.ahead(0).is("<<")
	if tuple {
		n++
	}
	for (several || tuple) && p.ahead(n).kind == tWord && p.ahead(n+1).is(",") {
		n += 2
	}
	if tuple {
		return p.ahead(n).kind == tWord && p.ahead(n+1).is(">>") && p.ahead(n+2).is(`\in`)
	}
	return p.ahead(n).kind == tWord && p.ahead(n+1).is(`\in`)
}

// outermost reports whether the symbol comes before the open bracket closes, and
// outside any other bracket or quantifier.
func (p *parser) outermost(symbol string) bool {
	for n, colons := 0, 0; ; n++ {
		switch t := p.ahead(n); {
		case t.is(":") && colons > 0:
			colons--
		case t.is(symbol):
			return true
		case t.is(`\A`) || t.is(`\E`) || t.is("CHOOSE") || t.is("LAMBDA"):
			colons++
		case t.is("(") || t.is("[") || t.is("{") || t.is("<<"):
			n = p.closing(n)
		case t.kind == tEnd || t.is("]") || t.is("]_") || t.is("}"):
			return false
		}
	}
}

// set = "{" [ bound ":" expr | expr ":" bounds | expr { "," expr } ] "}" .
func (p *parser) set(e *Expr) {
	switch e.Form = SetOf; {
	case p.peek().is("}"):
	case p.atBound(false) && p.outermost(":"):
		e.Form, e.Bounds = Filter, []Bound{p.bound()}
		p.expect(":")
		e.Args = []*Expr{p.expr()}
	default:
		if e.Args = list(p, p.expr); len(e.Args) == 1 && p.accept(":") {
			e.Form, e.Bounds = Image, p.bounds()
		}
	}
	p.expect("}")
}

// brackets = "[" ( fields | bounds "|->" expr | expr ( "->" expr | "EXCEPT" updates ) ) "]" | "[" expr "]_" .
func (p *parser) brackets(e *Expr) *Expr {
	switch separator := p.ahead(1); {
	case p.ahead(0).kind == tWord && (separator.is("|->") || separator.is(":")):
		for e.Form = map[string]Form{"|->": Record, ":": RecordSet}[separator.text]; e.Args == nil || p.accept(","); {
			e.Args = append(e.Args, p.field())
			p.expect(separator.text)
			e.Args = append(e.Args, p.expr())
		}
	case p.atBound(true) && p.outermost("|->"):
		e.Form, e.Bounds = Function, p.bounds()
		p.expect("|->")
		e.Args = []*Expr{p.expr()}
	default:
		e.Args = []*Expr{p.expr()}
		switch {
		case p.accept("]_"):
			e.Form = Box
			return e
		case p.accept("->"):
			e.Form, e.Args = FuncSet, append(e.Args, p.expr())
		case p.accept("EXCEPT"):
			e = p.updates(e.Args[0])
		default:
			p.unexpected("->, EXCEPT or ]_")
		}
	}
	p.expect("]")
	return e
}

// updates = "!" selector { selector } "=" expr { "," updates } .
func (p *parser) updates(f *Expr) *Expr {
	defer func(depth int) { p.depth = depth }(p.depth)
	for more := true; more; more = p.accept(",") {
		p.deepen()
		f = &Expr{Form: Except, Pos: p.pos(), Args: []*Expr{f, nil}}
		for p.expect("!"); len(f.Args) == 2 || !p.accept("="); {
			f.Args = append(f.Args, p.selector())
		}
		f.Args[1] = p.expr()
	}
	return f
}

// tuple = "<<" [ expr { "," expr } ] ">>" | "<<" expr ">>_" .
func (p *parser) tuple(e *Expr) {
	if e.Form = Tuple; !p.peek().is(">>") {
		e.Args = list(p, p.expr)
	}
	if len(e.Args) == 1 && p.accept(">>_") {
		e.Form = Angle
		return
	}
	p.expect(">>")
}
