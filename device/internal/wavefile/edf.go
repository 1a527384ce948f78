package wavefile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"tiltwatch/device/internal/samples"
	"tiltwatch/device/internal/text"
)

const (
	// edfPart is the bytes of the header for the file, and for each signal.
	edfPart         = 256
	mostRecordBytes = 16 << 20
)

var errEDFHeader = errors.New("the EDF header is damaged or cut off: export the recording again")

// edf is a file in EDF, EDF+, or their 24-bit forms. The header's words on the patient are never read.
type edf struct {
	*file
	packing packing
	// records is negative where the recorder did not get to write it.
	records     int64
	seconds     float64
	recordBytes int
	hasGaps     bool
	signals     []edfSignal
	annotations []edfSignal
	headerBytes int64
}

type edfSignal struct {
	samples.Signal
	offset, count int
	step, zero    float64
}

func openEDF(f *file) (*source, error) {
	e, format := &edf{file: f, packing: packings[16]}, "EDF"
	if bytes.HasPrefix(f.start, []byte("\xFFBIOSEMI")) {
		e.packing, format = packings[24], "BDF"
	} else if !bytes.HasPrefix(f.start, []byte("0       ")) || bytes.ContainsAny(f.start[:min(len(f.start), edfPart)], "\r\n") {
		return nil, nil
	}
	if len(f.start) < edfPart {
		return nil, errEDFHeader
	}
	if kind := string(f.start[195:197]); kind == "+C" || kind == "+D" {
		format, e.hasGaps = format+kind, kind == "+D"
	}
	if err := e.readHeader(); err != nil {
		return nil, err
	}
	s := &source{format: format, read: e.read}
	if seconds, _, ok := text.Clock(strings.ReplaceAll(string(f.start[176:184]), ".", ":")); ok && seconds > 0 {
		s.timeOfDay = &seconds
	}
	for _, signal := range e.signals {
		s.signals = append(s.signals, signal.Signal)
	}
	return s, nil
}

func (e *edf) words(field []byte) string {
	decoded, _ := text.ToUTF8(field, e.in.Encoding)
	return strings.Trim(decoded, " \x00")
}

// number is NaN for a field that has none.
func (e *edf) number(field []byte) float64 {
	if v, ok := text.Number(e.words(field)); ok && math.Abs(v) < 1e15 {
		return v
	}
	return math.NaN()
}

func (e *edf) readHeader() error {
	records, count := e.number(e.start[236:244]), e.number(e.start[252:256])
	e.seconds = e.number(e.start[244:252])
	if isSound := e.seconds >= 0 && count >= 1 && !math.IsNaN(records); !isSound {
		return errEDFHeader
	}
	if count > samples.MaxSignals {
		return fmt.Errorf("there are over %d signals: export the ECG and the pressure alone", samples.MaxSignals)
	}
	n := int(count)
	e.records, e.headerBytes = int64(records), int64(edfPart*(n+1))
	c, header := e.open(e.name), make([]byte, e.headerBytes)
	defer c.Close()
	if _, err := io.ReadFull(c, header); err != nil {
		return errEDFHeader
	}
	for i := range n {
		// Each field stands for all the signals before the next does.
		at := func(before, width int) []byte { return header[edfPart+before*n+i*width:][:width] }
		low, high, lowCount, highCount, values := e.number(at(104, 8)), e.number(at(112, 8)), e.number(at(120, 8)), e.number(at(128, 8)), e.number(at(216, 8))
		if isSound := values >= 0; !isSound {
			return errEDFHeader
		}
		if float64(e.recordBytes)+values*float64(e.packing.bytes) > mostRecordBytes {
			return fmt.Errorf("a data record is over %d MiB: export the recording with records of 1 s", mostRecordBytes>>20)
		}
		s := edfSignal{Signal: samples.Signal{Name: e.words(at(0, 16)), Unit: e.words(at(96, 8))}, offset: e.recordBytes, count: int(values)}
		e.recordBytes += s.count * e.packing.bytes
		s.step = (high - low) / (highCount - lowCount)
		if s.zero = low - lowCount*s.step; s.step == 0 || math.IsNaN(s.zero) || math.IsInf(s.step, 0) {
			s.step, s.zero, s.Unit = 1, 0, samples.Uncalibrated
		}
		if rate := float64(s.count) / e.seconds; rate <= samples.MaxRate {
			s.Rate = math.Round(rate*1e9) / 1e9
		}
		if strings.HasSuffix(s.Name, "DF Annotations") {
			e.annotations = append(e.annotations, s)
		} else {
			e.signals = append(e.signals, s)
		}
	}
	if len(e.signals) == 0 || e.recordBytes == 0 {
		return errors.New("this EDF file holds annotations alone: give the one with the signals")
	}
	return nil
}

func (e *edf) read(out *samples.Sink) error {
	c := e.open(e.name)
	defer c.Close()
	_, _ = c.Seek(e.headerBytes, io.SeekStart) // it is positive
	file, record := bufio.NewReaderSize(c, 64<<10), make([]byte, e.recordBytes)
	var counts []int32
	var values []float32
	// The records since the last gap are counted from its end, so that rounding never adds up.
	var zero, origin float64
	var since int64
	for done := int64(0); !out.Done && (e.records <= 0 || done < e.records); done, since = done+1, since+1 {
		n, err := fill(file, record)
		if err != nil {
			return err
		}
		due := origin + float64(since)*e.seconds
		if n < len(record) {
			if n > 0 || e.records > 0 {
				out.CutOff(due)
			}
			break
		}
		if onset, ok := e.onset(record); ok && done == 0 {
			zero = onset
		} else if late := onset - zero - due; ok && e.hasGaps && late > 1e-3 {
			origin, since = min(onset-zero, 2*samples.MaxSeconds), 0
		} else if ok && math.Abs(late) > max(0.1, e.seconds/2) {
			out.Notef("Some data records state a time that does not follow from those before, and were read in their order.")
		}
		e.annotate(record, zero, out.Account)
		for i, s := range e.signals {
			if !out.Wants(i) || s.count == 0 {
				continue
			}
			counts, values = append(counts[:0], make([]int32, s.count)...), values[:0]
			e.packing.unpack(counts, record[s.offset:])
			for _, count := range counts {
				values = append(values, samples.Value(float64(float64(count)*s.step)+s.zero))
			}
			out.Run(i, int64(math.Round(origin*s.Rate))+since*int64(s.count), values)
		}
	}
	return nil
}

func (e *edf) bytesOf(s edfSignal, record []byte) []byte {
	return record[s.offset:][:s.count*e.packing.bytes]
}

// onset gives the time that an EDF+ record's first annotation states.
func (e *edf) onset(record []byte) (float64, bool) {
	if len(e.annotations) == 0 {
		return 0, false
	}
	return e.annotationTime(e.bytesOf(e.annotations[0], record))
}

// annotationTime reads the start of a list: a time, perhaps 0x15 and a duration, then texts that each end in 0x14.
func (e *edf) annotationTime(list []byte) (float64, bool) {
	at := e.number(bytes.TrimPrefix(list[:max(0, bytes.IndexAny(list, "\x14\x15"))], []byte("+")))
	return at, !math.IsNaN(at)
}

func (e *edf) annotate(record []byte, zero float64, account *samples.Account) {
	if account == nil {
		return
	}
	for _, s := range e.annotations {
		for list := range bytes.SplitSeq(bytes.TrimRight(e.bytesOf(s, record), "\x00"), []byte{0}) {
			if at, ok := e.annotationTime(list); ok {
				for _, label := range bytes.Split(list, []byte{0x14})[1:] {
					account.Comment(at-zero, e.words(label))
				}
			}
		}
	}
}
