package samples

import (
	"regexp"
	"slices"
	"strings"

	"tiltwatch/device/internal/wording"
)

// meaning is what a signal's name says that it is.
type meaning int

const (
	unknownName meaning = iota
	ecgName
	arterialName
	// pressureName may be any pressure, such as that of a mouthpiece.
	pressureName
	plethName
	// beatName is a value for each beat, however often it is sampled.
	beatName
	otherName
)

// vocabulary is spelt as [wording.Words] gives it, and the first entry that fits counts.
// A word must stand alone; a stem may be part of one, or run on into the next.
var vocabulary = []struct {
	meaning      meaning
	words, stems []string
}{
	{beatName, strings.Fields(`rr rri nn ibi hr hf fc bpm sbp dbp mbp map sys dia syst diast sap dap pas pad pam mean rate sv tpr svr lvet
		fisys fidia fimap resys redia remap abps abpd abpm abpsys abpdias abpmean nbp nibpsys period tetno чсс`),
		strings.Fields(`systol diastol sistol skurcz heartrate pulserate frekven frequen frecuen interval interbeat middel mittel moyen sredni cardiacoutput stroke`)},
	{otherName, strings.Fields(`pap co cvp icp rap lap pcwp paw pes pga emg eeg eog eda gsr msna sna icg tcd mca mcav cbfv spo sao etco acc accel
		temp hcu height angle tilt trig ttl sync status dz dp dt armcuff`),
		strings.Fields(`resp breath atem atmung oddech airway mouth thoracic oesoph esoph expir venous venos cranial pulmon flow veloc doppler
		volum imped marker markør trigger event physiocal autocal valsalva lbnp`)},
	{ecgName, strings.Fields(`экг 心電図 心电图 ηκγ`), strings.Fields(`ecg ekg electrocardio elektrokardio elettrocardio eletrocardio 心電 心电`)},
	{plethName, strings.Fields(`ppg bvp pulse puls pouls pulso`), strings.Fields(`pleth plety pletis`)},
	{arterialName, strings.Fields(`abp art bp ap ibp nibp cbp fbp fap fiap finap bap rebap cnap bt ао ад`),
		strings.Fields(`arter blood blodtry blutdruck bloeddruk verenpaine vernyomas krevni tetnic krwi sanguin finapres finometer portapres nexfin
		fingerpres fingerdruck fingertry brachial radial aort 血圧 血压 артериал`)},
	{pressureName, strings.Fields(`press pres druk tryk trykk tryck tlak paine`), strings.Fields(`pressure druck pression presion pressao cisnien давлен finger`)},
}

// lead matches the bare name of an ECG lead, without its spaces.
var lead = regexp.MustCompile(`^((lead|ableitung|abl|derivation|ml|d)?(i|ii|iii|av[rlf]|v[1-9]?|mcl[1-6]?|cm[25]|cc5)[+-]?|lead[1-3]?|d[1-3])$`)

func meaningOf(name string) meaning {
	words := wording.Words(strings.NewReplacer("R-R", "RR", "r-r", "rr").Replace(name))
	joined := strings.Join(words, "")
	if lead.MatchString(joined) {
		return ecgName
	}
	for _, entry := range vocabulary {
		rest := joined
		for _, word := range words {
			hasStem := func(stem string) bool { return strings.Contains(word, stem) || strings.HasPrefix(rest, stem) }
			if slices.Contains(entry.words, word) || slices.ContainsFunc(entry.stems, hasStem) {
				return entry.meaning
			}
			rest = rest[len(word):]
		}
	}
	return unknownName
}

// NamesBeats reports a signal that is named as a value for each beat, such as RR or SBP.
func NamesBeats(s Signal) bool { return meaningOf(s.Name) == beatName }

// NamesWave reports a signal that is named as an ECG, a pressure or a pulse.
func NamesWave(s Signal) bool {
	m := meaningOf(s.Name)
	return m != unknownName && m < beatName
}

var (
	// secondLead shows the tallest R in most people.
	secondLead = regexp.MustCompile(`(?i)(^|[^i])ii($|[^i])`)
	// rebuilt is a brachial pressure that a monitor computes from the finger's, and may give late.
	rebuilt = regexp.MustCompile(`(?i)rebap|brachial|reconstr`)
)
