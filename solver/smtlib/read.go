package smtlib

import (
	"bufio"
	"errors"
)

// readAnswer returns the tokens of the next S-expression, past any comments.
func readAnswer(r *bufio.Reader, limit int) ([]string, error) {
	var tokens []string
	var word []byte
	var until byte // the character that ends the string or comment being read
	for depth := 0; limit > 0; limit-- {
		c, err := r.ReadByte()
		switch {
		case err != nil:
			return nil, err
		case until != 0:
			if c == until {
				until = 0
			}
			if until == '"' || c == '"' && until == 0 {
				word = append(word, c)
			}
			continue
		case c == '"':
			word, until = append(word, c), c
			continue
		case c == ';':
			until = '\n'
		case c > ' ' && c != '(' && c != ')':
			word = append(word, c)
			continue
		}
		if len(word) > 0 {
			tokens, word = append(tokens, string(word)), word[:0]
		}
		if c == '(' {
			tokens, depth = append(tokens, "("), depth+1
		} else if c == ')' {
			tokens, depth = append(tokens, ")"), depth-1
		}
		if depth <= 0 && len(tokens) > 0 {
			return tokens, nil
		}
	}
	return nil, errors.New("printed far more than an answer")
}
