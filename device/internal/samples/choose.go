package samples

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/phrase"
)

// role is a place in the settings.
type role struct {
	label, flag string
	kind        device.ChannelKind
	settings    configs.Channel
	signal      int // or -1
	reason      string
}

type chooser struct {
	signals []Signal
	survey  *Survey
	roles   []*role
	plan    Plan
}

// Choose settles which signal is what: as the settings say, or else by name, unit and shape.
// Without a survey it goes by names and units alone.
func Choose(signals []Signal, survey *Survey, settings configs.Waves) (*Plan, error) {
	ecg := &role{label: "ECG", flag: "--ecg", kind: device.ECG, settings: settings.ECG}
	second := &role{label: "second ECG", flag: "--ecg2", kind: device.ECG, settings: settings.ECG2}
	pressure := &role{label: "pressure", flag: "--pressure", kind: device.Pressure, settings: settings.Pressure}
	pleth := &role{label: "pulse wave", flag: "--pleth", kind: device.Pleth, settings: settings.Pleth}
	c := &chooser{signals: signals, survey: survey, roles: []*role{ecg, second, pressure, pleth}}
	for _, r := range c.roles {
		r.signal = -1
	}
	for _, r := range c.roles {
		if err := c.takeChosen(r); err != nil {
			return nil, err
		}
	}
	c.takeBest(ecg, c.ecgMerit)
	if ecg.settings.Source == "" { // whoever chooses a lead may be avoiding the other
		c.takeBest(second, c.ecgMerit)
	}
	c.takeBest(pressure, c.pressureMerit)
	c.takeBest(pleth, c.plethMerit)
	if !slices.ContainsFunc(c.roles, func(r *role) bool { return r.signal >= 0 }) {
		return nil, c.refusal("no channel is an ECG or a blood pressure wave sampled at %d Hz or more", MinRate)
	}
	return &c.plan, c.draw()
}

func (c *chooser) refusal(format string, args ...any) error {
	const advice = "Say which is what with --ecg-channel and --pressure-channel, by name or number, or export the recording with those waves"
	return &device.ChannelError{Cause: fmt.Sprintf(format, args...) + ". The channels are " + c.list(func(int) bool { return true }) + ". " + advice, Channels: c.unused()}
}

// RateWanted refuses signals whose rate nothing states.
func RateWanted(signals []Signal) error {
	const cause = "these look like samples of a wave, but nothing says how many there are in a second: give it with --sample-rate"
	return &device.ChannelError{Cause: cause, Channels: (&chooser{signals: signals}).unused()}
}

func (c *chooser) unused() []device.Channel {
	const longestName = 40
	channels := make([]device.Channel, len(c.signals))
	for i, s := range c.signals {
		channels[i] = device.Channel{Name: shorten(phrase.Printable(s.Name), longestName), Unit: shorten(phrase.Printable(s.Unit), longestName), Rate: s.Rate}
	}
	return channels
}

func (c *chooser) list(wanted func(int) bool) string {
	const mostListed = 40
	var listed []string
	for i, channel := range c.unused() {
		if wanted(i) {
			listed = append(listed, describe(i, channel))
		}
	}
	if len(listed) > mostListed {
		listed = append(listed[:mostListed], fmt.Sprintf("and %d more", len(listed)-mostListed))
	}
	return strings.Join(listed, ", ")
}

func describe(i int, c device.Channel) string {
	return fmt.Sprintf("%d %q (%s, %.6g Hz)", i+1, c.Name, cmp.Or(c.Unit, "no unit"), c.Rate)
}

func (c *chooser) roleOf(signal int) *role {
	if i := slices.IndexFunc(c.roles, func(r *role) bool { return r.signal == signal }); i >= 0 {
		return c.roles[i]
	}
	return nil
}

func (c *chooser) takeChosen(r *role) error {
	source := strings.TrimSpace(r.settings.Source)
	if source == "" || strings.EqualFold(source, "none") {
		return nil
	}
	name, _ := splitUnit(source)
	i := slices.IndexFunc(c.signals, func(s Signal) bool { return strings.EqualFold(s.Name, source) })
	if n, err := strconv.Atoi(source); err == nil {
		i = n - 1
	} else if i < 0 {
		i = slices.IndexFunc(c.signals, func(s Signal) bool { return unitKey(s.Name) == unitKey(name) })
	}
	switch {
	case i < 0 || i >= len(c.signals):
		return c.refusal("there is no channel %.40q for the %s", source, r.label)
	case c.roleOf(i) != nil:
		return c.refusal("channel %d is chosen both as the %s and as the %s", i+1, c.roleOf(i).label, r.label)
	case c.signals[i].Rate < MinRate:
		return c.refusal("channel %d is sampled at under %d Hz, too slowly for the %s", i+1, MinRate, r.label)
	}
	r.signal, r.reason = i, "as chosen"
	return nil
}

// takeBest gives an open role the first free signal of the highest merit above 0.
func (c *chooser) takeBest(r *role, merit func(Signal, glance) int) {
	if strings.TrimSpace(r.settings.Source) != "" {
		return
	}
	best, highest := -1, 0
	for i, s := range c.signals {
		if c.roleOf(i) != nil || !couldBeWave(s) {
			continue
		}
		if m := merit(s, c.survey.shape(i)); m > highest {
			best, highest = i, m
		}
	}
	if r.signal, r.reason = best, "by its name"; best >= 0 && meaningOf(c.signals[best].Name) == unknownName {
		r.reason = "by its shape"
		c.notef("Channel %d was taken for the %s by its shape alone: check it, or choose with %s-channel.", best+1, r.label, r.flag)
	}
}

func points(n int, condition bool) int {
	if condition {
		return n
	}
	return 0
}

func (c *chooser) ecgMerit(s Signal, shape glance) int {
	switch name, first := meaningOf(s.Name), c.roles[0].signal; {
	case !isRaw(s.Unit):
		return 0
	case name == ecgName:
		return 2 + points(4, shape.look == looksECG) + points(1, secondLead.MatchString(s.Name))
	case name == unknownName && shape.look == looksECG:
		// Beside a lead that has its name, a nameless one is more likely something else with an ECG in it.
		return points(4, first < 0 || meaningOf(c.signals[first].Name) != ecgName)
	}
	return 0
}

func (c *chooser) pressureMerit(s Signal, shape glance) int {
	name, factor := meaningOf(s.Name), mmHg[unitKey(s.Unit)]
	pulses, arterial := shape.look == looksPulse, isArterial(shape.level*cmp.Or(factor, 1))
	if shape.look == looksHeld && (arterial || factor == 0) {
		return 0 // a value for each beat, and no sensor that is yet to be put on
	}
	fits := name == arterialName ||
		name == pressureName && (c.survey == nil || factor == 1 && arterial && shape.look != looksFlat) ||
		(name == pressureName || name == unknownName) && pulses && (arterial || factor == 0)
	return points(1+points(16, pulses)+points(8, factor != 0)+points(4, arterial)+points(2, name != unknownName)+points(1, !rebuilt.MatchString(s.Name)), fits)
}

func (c *chooser) plethMerit(s Signal, shape glance) int {
	if meaningOf(s.Name) != plethName {
		return 0
	}
	// A channel named "pulse" may be a rate, or a stimulator's.
	return points(1, !strings.Contains(unitKey(s.Name), "puls")) + points(2, shape.look == looksPulse)
}

// isArterial reports a middle value that an arterial pressure in mmHg can have.
func isArterial(level float64) bool { return level >= 30 && level <= 220 }

func (c *chooser) notef(format string, args ...any) {
	c.plan.Notes = append(c.plan.Notes, fmt.Sprintf(format, args...))
}

// draw fills the plan from the roles.
func (c *chooser) draw() error {
	c.plan.Channels, c.plan.scales = c.unused(), make([]scale, len(c.signals))
	for _, r := range c.roles {
		if r.signal < 0 {
			continue
		}
		gain, err := c.gainOf(r)
		if err != nil {
			return err
		}
		channel, s := &c.plan.Channels[r.signal], &c.plan.scales[r.signal]
		line := fmt.Sprintf("%s: channel %s, %s", r.label, describe(r.signal, *channel), r.reason)
		s.gain, s.offset = gain, r.settings.Offset
		s.thinner, channel.Rate = newThinner(channel.Rate, fastestKept)
		channel.Kind, channel.Delay = r.kind, device.FromFloat(r.settings.Delay)
		channel.Unit = cmp.Or(map[device.ChannelKind]string{device.ECG: "mV", device.Pressure: "mmHg"}[r.kind], channel.Unit)
		if s.gain != 1 || s.offset != 0 {
			line += fmt.Sprintf("; %s = %.6g × value", cmp.Or(channel.Unit, "wave"), s.gain)
		}
		if s.offset != 0 {
			line += fmt.Sprintf(" %s %.6g", map[bool]string{true: "+", false: "−"}[s.offset > 0], math.Abs(s.offset))
		}
		if channel.Delay != 0 {
			line += fmt.Sprintf("; %s s late", channel.Delay)
		}
		if s.thinner.factor > 1 {
			line += fmt.Sprintf("; averaged to %.6g Hz", channel.Rate)
		}
		c.plan.Columns = append(c.plan.Columns, line)
		c.remarkOn(r)
	}
	if rest := c.list(func(i int) bool { return c.roleOf(i) == nil }); rest != "" {
		c.plan.Columns = append(c.plan.Columns, "not used: "+rest)
	}
	return nil
}
