package web

import (
	"context"
	"crypto/rand"
	"net/http"
	"slices"
	"sync"

	"tiltwatch/device/sim"
	"tiltwatch/web/internal/access"
	"tiltwatch/web/internal/desk"
)

const maxReplays = 8

// replays are the players beside a station's live test. Each has an engine of its own.
type replays struct {
	ctx context.Context

	mu   sync.Mutex
	open []openReplay // oldest first
}

type openReplay struct {
	id     string
	player *desk.Player
	stop   context.CancelFunc
}

// add starts a player. At the limit it takes the place of the oldest that nobody watches.
func (all *replays) add(player *desk.Player) (string, error) {
	all.mu.Lock()
	defer all.mu.Unlock()
	if len(all.open) >= maxReplays && !all.closeFirst(func(o openReplay) bool { return !o.player.Watched() }) {
		return "", desk.Conflict("%d replays are open already: close one", maxReplays)
	}
	ctx, stop := context.WithCancel(all.ctx)
	opened := openReplay{rand.Text(), player, stop}
	all.open = append(all.open, opened)
	go player.Run(ctx)
	return opened.id, nil
}

func (all *replays) closeFirst(wanted func(openReplay) bool) bool {
	i := slices.IndexFunc(all.open, wanted)
	if i >= 0 {
		all.open[i].stop()
		all.open = slices.Delete(all.open, i, i+1)
	}
	return i >= 0
}

func (all *replays) remove(id string) {
	all.mu.Lock()
	defer all.mu.Unlock()
	all.closeFirst(func(o openReplay) bool { return o.id == id })
}

func (all *replays) find(r *http.Request) (display, error) {
	all.mu.Lock()
	defer all.mu.Unlock()
	for _, o := range all.open {
		if o.id == r.PathValue("replay") {
			return o.player, nil
		}
	}
	return nil, desk.NotFound("that replay has been closed: open it again from the archive")
}

func (s *server) routeReplays(m router) {
	s.routeDisplay(m, "/replays/{replay}", access.Operator, s.replays.find)
	m.route(access.Operator, "POST", "/replays", withBody(s.openReplay))
	m.route(access.Operator, "POST", "/replays/{replay}/end", func(w http.ResponseWriter, r *http.Request) error {
		player, err := s.replays.find(r)
		if err != nil {
			return err
		}
		return done(w, player.(*desk.Player).End())
	})
	m.route(access.Operator, "DELETE", "/replays/{replay}", func(w http.ResponseWriter, r *http.Request) error {
		s.replays.remove(r.PathValue("replay"))
		return done(w, nil)
	})
}

// replayRequest names a stored session, or a simulated patient to practise on.
type replayRequest struct {
	Session string      `json:"session"`
	Patient sim.Patient `json:"patient"`
	// Protocol is the one to practise, or empty for the lab's default.
	Protocol string `json:"protocol"`
}

func (s *server) openReplay(w http.ResponseWriter, _ *http.Request, request replayRequest) error {
	player, err := s.playerFor(request)
	if err != nil {
		return err
	}
	id, err := s.replays.add(player)
	if err != nil {
		return err
	}
	return reply(w, http.StatusCreated, map[string]string{"id": id})
}

func (s *server) playerFor(request replayRequest) (*desk.Player, error) {
	if request.Patient != "" {
		protocol, err := s.lab.Protocol(request.Protocol)
		if err != nil {
			return nil, desk.Invalid("%v", err)
		}
		return rehearse(request.Patient, protocol)
	}
	test, err := s.station.Archive().Load(request.Session)
	if err != nil {
		return nil, err
	}
	protocol, err := test.Protocol()
	if err != nil {
		return nil, err
	}
	const startingSpeed = 10
	tape := desk.Tape{Name: test.Session.ID, Events: test.Events, Protocol: protocol, Session: &test.Session, Waves: test.Waves}
	return desk.NewPlayer(tape, desk.Playback{Speed: startingSpeed}), nil
}
