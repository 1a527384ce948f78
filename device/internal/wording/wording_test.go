package wording

import (
	"strings"
	"testing"

	"tiltwatch/device"
)

func TestKind(t *testing.T) {
	for want, labels := range map[device.MarkerKind]string{
		device.TiltUp: `Tilt up|TILT-UP|tilt_up|HUT|HUT 60°|Start tilt 70 deg|Stand up|Initiate slow tilt up|Head-up tilt|tilt 1|Tilt +60|Kipptisch hoch|
			Beginn Kippung|Aufstehen|Pionizacja|początek pionizacji|stół w górę|UM: Tilt|Titl up|Pionizcja`,
		device.Nitroglycerine: `NTG|GTN 400 µg s.l.|nitro|Nitroglycerine|Nitroglycerin-Gabe|1 Hub Nitro|podano nitroglicerynę|NTG 0,4mg|Nitroglyzerin|
			GTN given sublingually|NTG-Provokation|Nitrogliceryna 400 ug pod język`,
		device.TiltDown: `Tilt down|supine|Transition back to supine|Initiate rapid tilt down|End of tilt|Tilt 0°|Tilt down (syncope)|
			Zurückkippen|Rückenlage|koniec pionizacji|powrót do poziomu|pozycja leżąca|tilt dwon|back to horizontal|Table down|
			Tilt down - syncope|Tilt down due to syncope|Tilt aborted|Zurück in Rückenlage|Zakończenie pionizacji`,
		device.Syncope: `Syncope|fainted|LOC|Synkope|omdlenie|utrata przytomności`,
		device.Symptom: `nausea|feels dizzy|Presyncope|near syncope|Übelkeit|zawroty głowy|stan przedomdleniowy`,
		device.Note: `|60|Conclude slow tilt up|tilt up soon|no NTG|2 min after NTG|Tilt 5 min|syncope?|no nausea|kein Schwindel|bez NTG|
			Start Recording|Start|Test start|cuff up|BP down|Movement artifacts|nitroprusside|Changed Finger|SIMULATED mixed patient (seed 1)|
			Tilt test|Stand by|1 Hub|Phase 2|Pre-tilt|tilt test start|end tilt up phase|Rest|Tilt +5|NTG 5'`,
	} {
		for label := range strings.SplitSeq(labels, "|") {
			if got := Kind(strings.TrimSpace(label)); got != want {
				t.Errorf("%q is %s, want %s", label, got, want)
			}
		}
	}
}

func TestOwnWordingsComeFirst(t *testing.T) {
	r := NewReader(map[string]string{"Faza Główna": "tilt_up", "stand up": "note"})
	for label, want := range map[string]device.MarkerKind{"faza-glowna!": device.TiltUp, "Stand up": device.Note, "NTG": device.Symptom} {
		if got := r.Next(label, device.Symptom); got != want {
			t.Errorf("%q is %s, want %s", label, got, want)
		}
	}
}
