// Package pgtree gets the tree of PostgreSQL's parser quickly. The library's own way goes through protobuf-c, which
// looks at each of a node's 260 possible kinds several times, and takes several times as long. A search
// for a repair parses hundreds of queries. So this reads the library's JSON, into the same structs.
package pgtree

import (
	"encoding/json"
	"errors"
	"reflect"
	"strconv"
	"strings"
	"sync"

	pg "github.com/pganalyze/pg_query_go/v6"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
)

// Parse is pg.Parse.
func Parse(sql string) (*pg.ParseResult, error) {
	text, err := pg.ParseToJSON(sql)
	if err != nil {
		return nil, err
	}
	tree, r := &pg.ParseResult{}, reader{rest: text}
	r.message(reflect.ValueOf(tree), rootShape)
	return tree, r.err
}

var errForm = errors.New("the parser's tree has a form that is not known")

// A shape is the fields of a kind of message, by their names in JSON. Each is worked out when it is first met.
type shape struct{ fields sync.Map }

var (
	rootShape = new(shape)
	shapes    sync.Map // by the message's type
)

type field struct {
	index   int          // in the message's struct
	wrapper reflect.Type // the struct that holds it, if it is one of a oneof
	enum    protoreflect.EnumValueDescriptors
	shape   *shape
}

func (s *shape) field(message reflect.Value, name string) *field {
	if known, ok := s.fields.Load(name); ok {
		return known.(*field)
	}
	probe := reflect.New(message.Type().Elem())
	m := probe.Interface().(proto.Message).ProtoReflect()
	descriptor := m.Descriptor().Fields().ByJSONName(name)
	if descriptor == nil {
		return nil
	}
	f := &field{}
	for i := range probe.Elem().NumField() {
		tag := probe.Elem().Type().Field(i).Tag
		if oneof := descriptor.ContainingOneof(); oneof != nil && tag.Get("protobuf_oneof") == string(oneof.Name()) {
			m.Set(descriptor, m.NewField(descriptor))
			f.index, f.wrapper = i, probe.Elem().Field(i).Elem().Type().Elem()
		} else if strings.Contains(tag.Get("protobuf"), ",name="+string(descriptor.Name())+",") {
			f.index = i
		}
	}
	if descriptor.Enum() != nil {
		f.enum = descriptor.Enum().Values()
	} else if descriptor.Message() != nil {
		inner, _ := shapes.LoadOrStore(descriptor.Message(), new(shape))
		f.shape = inner.(*shape)
	}
	s.fields.Store(strings.Clone(name), f)
	return f
}

// reader reads JSON that has no blanks between its tokens. After an error it has nothing left.
type reader struct {
	rest string
	err  error
}

func (r *reader) fail() { r.rest, r.err = "", errForm }

func (r *reader) accept(c byte) bool {
	if r.rest == "" || r.rest[0] != c {
		return false
	}
	r.rest = r.rest[1:]
	return true
}

// more moves to the next element of an object or an array, and is false at its end.
func (r *reader) more(closing byte) bool {
	r.accept(',')
	return r.err == nil && !r.accept(closing)
}

func (r *reader) message(message reflect.Value, s *shape) {
	if !r.accept('{') {
		r.fail()
	}
	for r.more('}') {
		f := s.field(message, r.text())
		if f == nil || !r.accept(':') {
			r.fail()
			return
		}
		place := message.Elem().Field(f.index)
		if f.wrapper != nil {
			wrapper := reflect.New(f.wrapper)
			place.Set(wrapper)
			place = wrapper.Elem().Field(0)
		}
		r.value(place, f)
	}
}

func (r *reader) value(place reflect.Value, f *field) {
	switch kind := place.Kind(); {
	case kind == reflect.Pointer:
		place.Set(reflect.New(place.Type().Elem()))
		r.message(place, f.shape)
	case kind == reflect.Slice && r.accept('['):
		for n := 0; r.more(']'); n++ {
			place.Grow(1)
			place.SetLen(n + 1)
			r.value(place.Index(n), f)
		}
	case kind == reflect.String:
		place.SetString(r.text())
	case kind == reflect.Bool:
		place.SetBool(r.word() == "true")
	case f.enum != nil:
		if value := f.enum.ByName(protoreflect.Name(r.text())); value != nil {
			place.SetInt(int64(value.Number()))
		} else {
			r.fail()
		}
	default:
		r.number(place)
	}
}

func (r *reader) number(place reflect.Value) {
	switch n, err := strconv.ParseInt(r.word(), 10, 64); {
	case err == nil && place.CanInt():
		place.SetInt(n)
	case err == nil && place.CanUint():
		place.SetUint(uint64(n))
	default:
		r.fail()
	}
}

func (r *reader) word() string {
	end := max(strings.IndexAny(r.rest, ",}]"), 0)
	word := r.rest[:end]
	r.rest = r.rest[end:]
	return word
}

func (r *reader) text() string {
	escaped := false
	for i := 1; i < len(r.rest) && r.rest[0] == '"'; i++ {
		switch r.rest[i] {
		case '\\':
			escaped = true
			i++
		case '"':
			quoted, text := r.rest[:i+1], r.rest[1:i]
			if r.rest = r.rest[i+1:]; escaped {
				return r.unescaped(quoted)
			}
			return text
		}
	}
	r.fail()
	return ""
}

func (r *reader) unescaped(quoted string) (text string) {
	if json.Unmarshal([]byte(quoted), &text) != nil {
		r.fail()
	}
	return text
}
