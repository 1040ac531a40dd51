package term

import (
	"errors"
	"fmt"
	"strings"
	"time"
	_ "time/tzdata" // a server's image may have no zones

	"github.com/pelletier/go-toml/v2/unstable"
)

// moment is a time as the file spells it, in quotes or not. A decoded one would not tell whether it had a zone.
type moment = unstable.RawMessage

var clockLayouts = []string{"2006-01-02 15:04", "2006-01-02 15:04:05"}

// parseMoment reads a time. A date alone is the start of that day, or with dayEnd its end.
func parseMoment(m moment, zone *time.Location, dayEnd bool) (time.Time, error) {
	text := strings.ToUpper(strings.Join(strings.Fields(strings.Trim(string(m), `"'`)), " "))
	if date := len(time.DateOnly); len(text) > date && text[date] == 'T' {
		text = text[:date] + " " + text[date+1:]
	} else if len(text) == date && dayEnd {
		text += " 23:59:59.999"
	} else if len(text) == date {
		text += " 00:00"
	}
	for _, layout := range clockLayouts {
		for _, offset := range []string{"Z07:00", " Z07:00"} {
			if t, err := time.ParseInLocation(layout+offset, text, time.UTC); err == nil && zone != nil {
				return t.In(zone), nil
			} else if err == nil {
				return t, nil
			}
		}
		if wall, err := time.Parse(layout, text); err == nil {
			return inZone(wall, zone)
		}
	}
	return time.Time{}, fmt.Errorf("%s is not a time; write it as 2027-01-31 23:59, with the year first and 24 hours", m)
}

// inZone finds the one time at which a zone's clocks show what wall does in UTC.
func inZone(wall time.Time, zone *time.Location) (time.Time, error) {
	if zone == nil {
		return time.Time{}, errors.New(`this time has no zone; put a line such as zone = "Europe/Berlin" under the format, or an offset such as +01:00 after the time`)
	}
	var found []time.Time
	for _, near := range []time.Duration{-24 * time.Hour, 24 * time.Hour} {
		_, offset := wall.Add(near).In(zone).Zone()
		t := wall.Add(-time.Duration(offset) * time.Second).In(zone)
		if _, then := t.Zone(); then == offset && (found == nil || !t.Equal(found[0])) {
			found = append(found, t)
		}
	}
	if len(found) != 1 {
		return time.Time{}, fmt.Errorf("the clocks of %s change then, so this time comes twice or never; put an offset such as +01:00 after it", zone)
	}
	return found[0], nil
}
