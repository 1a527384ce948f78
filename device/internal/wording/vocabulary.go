package wording

import (
	"strings"

	"tiltwatch/device"
)

// The vocabulary is English, German and Polish, spelt as [Words] gives it.

// phrases are whole labels, less their fillers and numbers.
var phrases = index(map[device.MarkerKind]string{
	device.TiltUp: `tilt, tilt up, tiltup, tilted, tilted up, tilting, tilting up, tilt on, up, upright, upright tilt,
		tilt upright, head up, headup, head up tilt, headup tilt, hut, hutt, hut up, hut on, stand, stand up, standup,
		standing, standing up, stands, stands up, stood up, orthostasis, supine stand, supine standing,
		kippen, kippung, gekippt, hoch, hochkippen, hoch kippen, kippen hoch, hochgekippt, aufkippen, aufrichten,
		aufrichtung, aufgerichtet, aufrecht, aufstehen, stehen, stehend, stehphase, orthostase, kipptisch, kipptisch hoch,
		pionizacja, pionizacji, pion, pionu, pionowa, pochylenie, pochylenia, gora, gore, gory, wstanie, wstawanie, stanie, stojaca`,
	device.TiltDown: `tilt down, tiltdown, tilted down, tilting down, tilt off, down, lowered, supine, tilt supine, horizontal,
		flat, lie down, lying, lying down, lay down, recovery, hut down, hut off, tilt end, end tilt, tilt stop, stop tilt,
		hut end, end hut, hut stop, stop hut, end standing, tilt back, tilted back, tilting back,
		tilt terminated, tilt aborted, tilt stopped, tilt ended, hut terminated, hut aborted, back supine, back down, back horizontal, tilt back down,
		zuruckkippen, zurueckkippen, zuruckgekippt, ruckkippen, ruckkippung, rueckkippung, kippen zuruck, zuruck kippen,
		kipptisch zuruck, runter, runterkippen, kipptisch runter, abkippen, liegen, liegend, hinlegen, ruckenlage, rueckenlage,
		waagerecht, waagrecht, horizontale, liegt, zuruck ruckenlage, zuruck horizontale, zuruck liegen, abbruch kippung, erholung, ende kippung, kippung ende, ende kippen, kippen ende, tilt ende, ende tilt,
		poziom, poziomu, pozioma, poziomej, lezenie, lezaca, lezacej, dol, dolu, opuszczenie, polozenie,
		koniec pionizacji, zakonczenie pionizacji, przerwanie pionizacji, pionizacja koniec, koniec pochylenia, pionizacja stop`,
	device.Syncope: `syncope, syncopy, faint, fainted, fainting, faints, loc, tloc, t loc, loss consciousness, lost consciousness,
		unconscious, passed out, vasovagal syncope, synkope, ohnmacht, ohnmachtig, bewusstlos, bewusstlosigkeit,
		omdlenie, omdlenia, zemdlal, zemdlala, utrata przytomnosci`,
	device.Symptom: `pre syncope, near syncope, near faint, feels faint, feeling faint, light headed, feels sick, feels hot,
		feels warm, pale, pra synkope, stan przedomdleniowy`,
})

// fillers say how or that a step begins, and leave its meaning alone.
var fillers = set(`um initiate initiated start started starts begin begins onset now slow rapid fast passive active
	patient table bed position phase test the of to at in transition return returned deg degree degrees
	given give administered administration dose spray puff puffs tablet sublingual sublingually provocation aerosol sl s l ug mcg mg x
	beginn anfang der des auf tisch grad lage gabe gegeben verabreicht provokation hub
	poczatek rozpoczecie pacjent pacjentka stol stolu pozycja pozycji powrot do w na st stopni podanie podano podjezykowo pod jezyk aerozol`)

// postures name lying itself, and returns say that it follows a tilt.
var (
	postures = set(`supine horizontal horizontale liegt flat lie lying liegen liegend hinlegen ruckenlage rueckenlage waagerecht waagrecht
		poziom pozioma lezenie lezaca polozenie 0`)
	returns = set(`back return returned tilt zuruck powrot`)
)

var degrees = set(`deg degree degrees grad st stopni`)

// denials mark something that did not happen, or not at this moment.
var denials = set(`no not without denies resolved gone conclude concluded kein keine nicht ohne nie bez brak`)

var nitrates = set(`ntg gtn tng nitro nitrate nitrat nitrospray nitrogabe nitromint glyceryl trinitrate glyceroltrinitrat isdn`)

var symptomStems = strings.Fields(`symptom nause dizz lighthead presyncop prodrom sweat pallor palpitation blurr vertigo headache unwell
	ubel uebel schwindel schwitz schweiss blass prasynkop praesynkop herzrasen kopfschmerz unwohl
	objaw nudnos mdlos zawrot mroczk blados poty kolatan slabo oslabien przedomdlen`)

func set(words string) map[string]bool {
	found := map[string]bool{}
	for w := range strings.FieldsSeq(words) {
		found[w] = true
	}
	return found
}

func index(lists map[device.MarkerKind]string) map[string]device.MarkerKind {
	kinds := map[string]device.MarkerKind{}
	for kind, list := range lists {
		for phrase := range strings.SplitSeq(list, ",") {
			kinds[strings.TrimSpace(phrase)] = kind
		}
	}
	return kinds
}
