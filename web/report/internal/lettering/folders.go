package lettering

import (
	"os"
	"path/filepath"
	"runtime"
)

// SystemFolders gives where this computer keeps its fonts.
func SystemFolders() []string {
	var folders []string
	under := func(variable string, path ...string) {
		for _, root := range filepath.SplitList(os.Getenv(variable)) {
			folders = append(folders, filepath.Join(root, filepath.Join(path...)))
		}
	}
	switch runtime.GOOS {
	case "windows":
		under("SystemRoot", "Fonts")
		under("LOCALAPPDATA", "Microsoft", "Windows", "Fonts")
	case "darwin":
		folders, _ = filepath.Glob("/System/Library/Assets*/com_apple_MobileAsset_Font*") // those fetched on demand, such as PingFang
		folders = append(folders, "/System/Library/Fonts", "/Library/Fonts")
		under("HOME", "Library", "Fonts")
	default:
		folders = []string{"/usr/share/fonts", "/usr/local/share/fonts"}
		under("XDG_DATA_DIRS", "fonts")
		under("XDG_DATA_HOME", "fonts")
		under("HOME", ".local", "share", "fonts")
		under("HOME", ".fonts")
	}
	return folders
}
