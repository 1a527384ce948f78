package alert

import (
	"tiltwatch/configs"
	"tiltwatch/device"
)

// Storage is the kind of alert for a test that is not being saved.
const Storage Kind = "storage"

var _ = declare(declaration{
	kind: Storage, label: "Storage", concern: OfEquipment, gravity: 20, outlasts: true,
	help:  "The disk is full or does not answer. Monitoring goes on, and the test is saved once the disk takes it.",
	rules: func(*configs.Alerts) []rule { return []rule{&storageAlarm{}} },
})

type storageAlarm struct {
	idle
	slot slot
}

func (s *storageAlarm) event(b *board, event device.Event) {
	if event.Kind == device.StorageBack {
		b.end(&s.slot)
	} else if event.Kind == device.StorageFailed && !s.slot.up() {
		b.raise(&s.slot, Storage, High, "The test is not being saved ("+event.Text+"). Monitoring goes on: free some space or check the disk.")
	}
}
