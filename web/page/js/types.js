/**
 * The shapes that the server sends. docs/api.md describes them.
 *
 * @typedef {"tilt_up" | "nitroglycerine" | "tilt_down" | "symptom" | "syncope" | "note"} MarkerKind
 * @typedef {{id: number, time_s: number, kind: MarkerKind, label: string}} Marker
 * @typedef {"high" | "medium" | "low"} Priority
 * @typedef {"mi_rr" | "mi_sbp" | "gpi"} CurveName
 * @typedef {{time_s: number, kind: string, priority: Priority, message: string, ended_s?: number, acknowledged_s?: number,
 *   stretch?: {curve: CurveName, q_from: number, q_to: number}}} Alert
 * @typedef {{kind: string, time_s: number, priority: Priority, concern: "patient" | "signal" | "equipment" | "research",
 *   words: string, over: boolean, unresolved?: boolean, acknowledged: boolean, sounded_s: number,
 *   number?: "sbp" | "map" | "rate" | "risk", limit?: string}} Alarm
 * @typedef {"ok" | "filling" | "short" | "missing" | "rejected" | "absent"} Status
 * @typedef {{status: Status, artefacts: number, mi?: number[] | null, mi_sd?: number[] | null, gpi?: number[] | null,
 *   gpi_sd?: number[] | null}} Signal
 * @typedef {{name: string, episode: number, correction?: number, status: Status, beats: number, fill: number, start_s: number | null,
 *   end_s: number | null, overlaps?: string[], rr: Signal, sbp: Signal, variability?: Variability}} BeatWindow
 * @typedef {{time_s: number} & Record<CurveName, string | null>} HeatColumn
 * @typedef {{name: "supine" | "tilt" | "nitroglycerine" | "recovery", episode: number, upright: boolean, start_s: number}} Phase
 * @typedef {{value: number | null, threshold: number, caution?: number, reasons: string[] | null}} Risk
 * @typedef {{window: string, verdict: string, value: number | null, low: number | null, high: number | null,
 *   mirror: number | null, message: string}} Precursor
 * @typedef {{format: string, interval?: string, columns?: string[], notes?: string[], skipped_rows: number, problems?: string[],
 *   channels?: import("./waves/runs.js").Channel[], checks?: {name: string, passed: boolean, text: string}[],
 *   simulated?: boolean, rr_step_ms: number, sbp_step_mmhg: number, map_step_mmhg: number, gaps: number,
 *   link?: string, link_detail?: string}} Source
 * @typedef {{supine_min: number, tilt_min: number, nitroglycerine_min: number, recovery_min: number, angle_deg: number,
 *   dose: string}} Steps
 * @typedef {{subject: string, age: number | null, notes: string}} Details
 * @typedef {Details & {id: string, label?: string, started: string, protocol: string, source: string, suggested?: string, confirmed?: string,
 *   simulated: boolean, ended: boolean, beats: number, last_beat: string}} Session
 * @typedef {{start_s: number, end_s: number, markers: Marker[] | null, alerts: Alert[] | null}} Outline
 * @typedef {Details & {mode: "idle" | "check" | "live" | "replay", name: string, session_id?: string, interrupted?: Session[],
 *   outline?: Outline, protocol: string, steps: Steps, breathing: {rate_hz: number, out_per_in: number}, margin_s: number,
 *   continued?: boolean, rehearsal?: boolean, sleep_fault?: string, start_s: number, pause_s: number, supine_s: number,
 *   period_s: number, provisional_beats: number, stale_s: number, feed: Source, precursors: Precursor[] | null}} Setting
 * @typedef {{clock_s: number, phase: Phase, ended: boolean, risk: Risk, sound_pause_s: number,
 *   alarms: Alarm[], next: {marker: MarkerKind | "", due_s: number, tilt_s?: number, syncope_s?: number}, silent_s?: number,
 *   looks?: string, playback?: {playing: boolean, speed: number}}} State
 * @typedef {{time_s: number[], rr_ms: number[], sbp_mmhg: number[], dbp_mmhg: number[], map_mmhg: number[],
 *   risk: (number | null)[]}} Beats
 * @typedef {"gaps" | "bad_rr" | "bad_sbp" | "from_pulse" | "calibrating"} Mark
 * @typedef {{type: "snapshot" | "update", seq: number, state: State, setting?: Setting, beats?: Beats & {from: number},
 *   marks?: Partial<Record<Mark, number[]>>, markers?: Marker[], windows?: (BeatWindow | null)[],
 *   heat?: {from: number, items: HeatColumn[]}, alerts?: {from: number, items: Alert[]}}} Message
 * @typedef {{n: number, mean: number[], low: number[], high: number[]}} Band
 * @typedef {{spread: string, simulated?: boolean,
 *   groups: {name: string, windows: {name: string, curves: Partial<Record<CurveName, Band>>}[] | null}[]}} Reference
 * @typedef {{version: string, may_operate: boolean, has_archive: boolean, links?: Record<string, string>}} Server
 * @typedef {{value: number, time_s: number, doubt?: string}} Extreme
 * @typedef {{class: string, confirmed?: string, subtype?: string, evidence: string[] | null, lowest_sbp_mmhg?: Extreme,
 *   lowest_map_mmhg?: Extreme, lowest_rate_bpm?: Extreme, longest_pause_s?: Extreme, fell_first?: string,
 *   faint_s?: number, pauses?: {list: Pause[] | null}}} Outcome
 * @typedef {{start_s: number, length_s: number, open?: boolean, doubt?: string}} Pause
 * @typedef {{beats: number, start_s: number, protocol: string, artefacts: string, source: Source, markers: Marker[], phases: Phase[], windows: BeatWindow[],
 *   alerts: Alert[], alerts_as_raised?: Alert[], precursors: Precursor[], outcome: Outcome, session?: Session,
 *   variability: TestVariability, table: MeasureTable, trace: Trace, suggested_markers?: Marker[], corrections?: Correction[], clinical?: ClinicalTable[],
 *   conclusion?: Conclusion & {changed: (Finding & {was: string})[]}, form?: ConclusionForm}} Result
 */

/**
 * @template T
 * @typedef {{value: T | null, reason?: string}} Measure
 */

/**
 * @typedef {Omit<Beats, "risk"> & Record<"gaps" | "bad_rr" | "bad_sbp" | "judged_rr" | "judged_sbp", number[]>
 *   & {reject_percent: number}} Trace
 * @typedef {{id: number, action: "exclude" | "accept" | "add" | "remove" | "move" | "window", signal?: string, from_s: number,
 *   to_s: number, name?: string}} Correction
 * @typedef {{key: string, label: string, help: string}} Term
 * @typedef {Term & {signal: string, unit: string, topic: string, decimals: number}} Metric
 * @typedef {{measures: Metric[], alerts: Term[], outcomes: Term[]}} Catalogue
 * @typedef {{value: number | null, sd?: number, words?: string, reason?: string}} Cell
 * @typedef {{columns: Metric[], rows: {episode: number, name: string, length?: number, cells: Cell[]}[]}} MeasureTable
 * @typedef {{alpha: number, margin: number, intercept: number, r2: number}} Decay
 * @typedef {{spectrum: Measure<{hz: number[], density: number[], lf_percent: number, hf_percent: number}>,
 *   fractal: Measure<{tau_s: number[], alpha: number[]}>}} SignalVariability
 * @typedef {{rr: SignalVariability, sbp: SignalVariability,
 *   increments: Measure<{delta_ms: number[], share: number[], accelerations: Decay | null, decelerations: Decay | null}>,
 *   poincare: Measure<{rr_ms: number[], next_ms: number[]}>}} Variability
 * @typedef {{phases: (Variability & {name: Phase["name"], episode: number, beats: number})[]}} TestVariability
 */

/**
 * @typedef {{key: string, label: string, value: string}} Finding
 * @typedef {Record<"class" | "subtype" | "recognised" | "angle_deg" | "dose" | "text" | "doctor", string>} Answers as they are typed
 * @typedef {Omit<Answers, "angle_deg"> & {angle_deg: number | null, saved: string, findings: Finding[]}} Conclusion
 * @typedef {{draft: Conclusion, subtypes: Record<string, Term[] | null>, recognitions: Term[], most_characters: number}} ConclusionForm
 * @typedef {{key: string, title: string, columns: string[] | null, notes: string[],
 *   rows: {cells: string[], span?: {start_s: number, length_s: number}}[] | null}} ClinicalTable
 */

export {};
