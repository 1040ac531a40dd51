package worker

import "slices"

// A problem's sample data may be 16 MiB, as may its schema if that is a dump, so each crosses to a child only once.
// The child keeps texts under ids, and the parent alone decides which id is used again.

// textsKept is enough for the schemas and data of eight packs.
const textsKept = 16

// text stands for a string in a request. The zero value is the empty string.
type text struct {
	ID      int    // from 1 to textsKept
	Content string // empty if the child has it
}

// sentTexts is what the parent knows one child to hold, with the latest used first.
type sentTexts []text

// refer returns what to send for the content, and counts it as sent.
func (s *sentTexts) refer(content string) text {
	if content == "" {
		return text{}
	}
	// A pack passes the same string each time, which compares at once.
	at := slices.IndexFunc(*s, func(t text) bool { return t.Content == content })
	held := at >= 0
	if !held {
		if len(*s) < textsKept {
			*s = append(*s, text{ID: len(*s) + 1})
		}
		at = len(*s) - 1
	}
	latest := text{(*s)[at].ID, content}
	copy((*s)[1:], (*s)[:at])
	(*s)[0] = latest
	if held {
		return text{ID: latest.ID}
	}
	return latest
}

// heldTexts is the child's side, by id.
type heldTexts [textsKept + 1]string

// resolve returns the very same string for as long as it is held, so that the checker's comparisons are quick.
func (h *heldTexts) resolve(t text) string {
	if t.Content != "" {
		h[t.ID] = t.Content
	}
	return h[t.ID]
}
