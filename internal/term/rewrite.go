package term

// Rewriter substitutes terms for variables and folds the result. A substitute
// must stay within the range of its variable wherever the result is used.
type Rewriter struct {
	leaf      func(Term) Term
	done      map[Term]Term
	conjuncts func([]Term) []Term
}

// NewRewriter returns a rewriter that asks leaf once for each variable. All
// substitutes must come from one pool, which need not be that of the input.
func NewRewriter(leaf func(v Term) Term) *Rewriter {
	return &Rewriter{leaf: leaf, done: map[Term]Term{}}
}

// Substitution returns a rewriter that keeps the variables missing from with.
func Substitution(with map[Term]Term) *Rewriter {
	return NewRewriter(func(v Term) Term {
		if t, ok := with[v]; ok {
			return t
		}
		return v
	})
}

// Intercepting makes r pass the rewritten operands of each conjunction through f.
func (r *Rewriter) Intercepting(f func([]Term) []Term) *Rewriter {
	r.conjuncts = f
	return r
}

// Apply returns t with its variables replaced.
func (r *Rewriter) Apply(t Term) Term {
	if t.IsConst() {
		return t
	}
	out, ok := r.done[t]
	if !ok {
		out = r.rebuild(t)
		r.done[t] = out
	}
	return out
}

func (r *Rewriter) rebuild(t Term) Term {
	if t.IsVar() {
		return r.leaf(t)
	}
	args := make([]Term, len(t.Args()))
	for i, a := range t.Args() {
		args[i] = r.Apply(a)
	}
	switch t.Op() {
	case OpNot:
		return Not(args[0])
	case OpAnd:
		if r.conjuncts != nil {
			args = r.conjuncts(args)
		}
		return And(args...)
	case OpIff, OpEq:
		return Same(args[0], args[1])
	case OpMux:
		return Mux(args[0], args[1], args[2])
	case OpLe:
		return Le(args[0], args[1])
	case OpIte:
		return Ite(args[0], args[1], args[2])
	case OpMul:
		return Mul(args[0], args[1])
	}
	return Sum(args...)
}

// Walker visits each node of a pool at most once.
type Walker struct{ seen map[Term]bool }

// Walk calls visit on the unvisited nodes of t, arguments first.
func (w *Walker) Walk(t Term, visit func(Term)) {
	if t.IsConst() || w.seen[t] {
		return
	}
	if w.seen == nil {
		w.seen = map[Term]bool{}
	}
	w.seen[t] = true
	for _, a := range t.Args() {
		w.Walk(a, visit)
	}
	visit(t)
}

// Support lists the variables that occur in the terms.
func Support(terms ...Term) []Term {
	var w Walker
	var vars []Term
	for _, t := range terms {
		w.Walk(t, func(n Term) {
			if n.IsVar() {
				vars = append(vars, n)
			}
		})
	}
	return vars
}

// Conjuncts splits nested conjunctions.
func Conjuncts(t Term) []Term {
	var parts []Term
	seen := map[Term]bool{True: true}
	var split func(Term)
	split = func(t Term) {
		if seen[t] {
			return
		}
		seen[t] = true
		if t.Op() != OpAnd {
			parts = append(parts, t)
			return
		}
		for _, a := range t.Args() {
			split(a)
		}
	}
	split(t)
	return parts
}
