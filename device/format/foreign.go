package format

import (
	"bytes"
	"net/http"
	"strings"

	"tiltwatch/device/internal/text"
)

// foreign names a kind of file that never holds beats, or gives "".
func foreign(data []byte) string {
	start := bytes.TrimLeft(data, "\uFEFF \t\r\n")
	switch media := http.DetectContentType(data); {
	case len(start) == 0:
		return "an empty file"
	case strings.HasPrefix(media, "image/") && !text.HasNoise(strings.Join(strings.Fields(string(data[:min(len(data), 64)])), "")):
		return "" // text that happens to start with BM
	case strings.HasPrefix(media, "image/"), bytes.HasPrefix(data, []byte("II*\x00")), bytes.HasPrefix(start, []byte("<svg")):
		return "a picture"
	case strings.HasPrefix(media, "audio/"), strings.HasPrefix(media, "video/"):
		return "a sound or video file"
	case media == "application/pdf":
		return "a PDF document"
	case strings.Contains(media, "zip"), strings.Contains(media, "rar"), bytes.HasPrefix(data, []byte("7z\xBC\xAF")):
		return "a packed file that must be unpacked first"
	case strings.HasPrefix(media, "text/html"), strings.HasPrefix(media, "text/xml"):
		return "a web page or XML"
	case bytes.HasPrefix(start, []byte(`{"`)), bytes.HasPrefix(start, []byte("{\n")), bytes.HasPrefix(start, []byte(`[{`)):
		return "JSON"
	case bytes.HasPrefix(start, []byte(`{\rtf`)):
		return "a rich text document"
	case bytes.HasPrefix(data, []byte("SQLite format")):
		return "a database"
	}
	return ""
}
