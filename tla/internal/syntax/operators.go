package syntax

import "strings"

// fixity is an operator's range of precedence, as in Specifying Systems, table 6.
type fixity struct {
	lo, hi int
	chains bool // it is left-associative
}

var infixes = func() map[string]fixity {
	table := map[string]fixity{}
	for _, row := range []struct {
		fixity
		names string
	}{
		{fixity{1, 1, false}, `=>`},
		{fixity{2, 2, false}, `<=> ~> -+->`},
		{fixity{3, 3, true}, `/\ \/`},
		{fixity{5, 5, false}, `= # < > <= >= \in \notin \subseteq \subset \supseteq \supset -| |- |= =| := ::= \approx \asymp \cong \doteq
			\gg \ll \prec \preceq \propto \sim \simeq \sqsubset \sqsubseteq \sqsupset \sqsupseteq \succ \succeq`},
		{fixity{5, 14, true}, `\cdot`},
		{fixity{6, 6, true}, `@@`},
		{fixity{7, 7, false}, `:> <:`},
		{fixity{8, 8, true}, `\cup \cap`},
		{fixity{8, 8, false}, `\`},
		{fixity{9, 9, false}, `.. ...`},
		{fixity{9, 13, false}, `!!`},
		{fixity{9, 13, true}, `## $ $$ ?? \sqcap \sqcup \uplus`},
		{fixity{9, 14, false}, `\wr`},
		{fixity{10, 10, true}, `+ ++ (+)`},
		{fixity{10, 11, false}, `%`},
		{fixity{10, 11, true}, `%% | ||`},
		{fixity{10, 13, true}, `\X`},
		{fixity{11, 11, true}, `- -- (-)`},
		{fixity{13, 13, true}, `* ** & && \o (.) (\X) \bigcirc \bullet \star`},
		{fixity{13, 13, false}, `/ // \div (/)`},
		{fixity{14, 14, false}, `^ ^^`},
	} {
		for name := range strings.FieldsSeq(row.names) {
			table[name] = row.fixity
		}
	}
	return table
}()

// prefixes gives the precedence that an operand's own operators must exceed.
var prefixes = map[string]int{"~": 4, "[]": 4, "<>": 4, "ENABLED": 4, "UNCHANGED": 4, "SUBSET": 8, "UNION": 8, "DOMAIN": 9, "-": 12}

var postfixes = set(`' ^+ ^* ^#`)

var keywords = set(`ASSUME ASSUMPTION AXIOM CASE CHOOSE CONSTANT CONSTANTS DOMAIN ELSE ENABLED EXCEPT EXTENDS IF IN INSTANCE LAMBDA LET LOCAL
	MODULE OTHER RECURSIVE SUBSET THEN UNCHANGED UNION VARIABLE VARIABLES WITH THEOREM LEMMA PROPOSITION COROLLARY USE HIDE`)

// symbols maps each spelling of a symbol to the one that the parser knows.
var symbols = func() map[string]string {
	table := map[string]string{}
	for name := range strings.FieldsSeq(`( ) [ ] { } << >> ]_ >>_ , : :: . ! @ _ == <- -> |-> ~ [] <> -. \A \E \AA \EE ' ^+ ^* ^#`) {
		table[name] = name
	}
	for name := range infixes {
		table[name] = name
	}
	for line := range strings.SplitSeq(`/\ \land ∧;\/ \lor ∨;~ \lnot \neg ¬;<=> \equiv ≡ ⇔ ⟺;=> ⇒ ⟹;# /= ≠;<= =< \leq ≤;>= \geq ≥;\cup \union ∪;
		\cap \intersect ∩;\X \times ×;\o \circ ∘;(+) \oplus ⊕;(-) \ominus ⊖;(.) \odot ⊙;(/) \oslash ⊘;(\X) \otimes ⊗;\A \forall ∀;\E \exists ∃;
		== ≜;<- ← ⟵;-> → ⟶;|-> ↦ ⟼;<< ⟨ 〈 〈;>> ⟩ 〉 〉;>>_ ⟩_ 〉_ 〉_;[] □;<> ◇ ⋄;~> ↝ ⇝;-+-> ⇸ ⥅;\in ∈;\notin ∉;\subseteq ⊆;\subset ⊂;\supseteq ⊇;
		\supset ⊃;\div ÷;.. ‥;... …;:: ∷;:= ≔;::= ⩴;\prec ≺;\preceq ⪯ ≼;\succ ≻;\succeq ⪰ ≽;\approx ≈;\asymp ≍;\cong ≅;\doteq ≐;\gg ≫;\ll ≪;
		\propto ∝;\sim ∼;\simeq ≃;\sqsubset ⊏;\sqsubseteq ⊑;\sqsupset ⊐;\sqsupseteq ⊒;\sqcap ⊓;\sqcup ⊔;\uplus ⊎;\wr ≀;\cdot ⋅;\bullet ●;
		\star ⋆;\bigcirc ◯;|- ⊢;|= ⊨;-| ⊣;=| ⫤;|| ‖;!! ‼;?? ⁇;^+ ⁺;\AA ∀∀;\EE ∃∃`, ";") {
		spellings := strings.Fields(line)
		for _, s := range spellings {
			table[s] = spellings[0]
		}
	}
	return table
}()

var letterlike = map[rune]string{'ℕ': "Nat", 'ℤ': "Int", 'ℝ': "Real"}

func set(words string) map[string]bool {
	s := map[string]bool{}
	for w := range strings.FieldsSeq(words) {
		s[w] = true
	}
	return s
}
