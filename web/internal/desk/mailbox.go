package desk

// mailbox holds the messages that wait for one watcher. Its sender's lock guards it.
type mailbox struct {
	// updates carries nil where the watcher is to be given everything anew.
	updates chan []byte
	// behind is set until it has been.
	behind bool
}

// offer never waits: a watcher whose mailbox is full starts over.
func (m *mailbox) offer(update []byte) {
	if m.behind {
		return
	}
	select {
	case m.updates <- update:
	default:
		m.startOver()
	}
}

func (m *mailbox) startOver() {
	for m.behind = true; ; {
		select {
		case <-m.updates:
		default:
			m.updates <- nil
			return
		}
	}
}
