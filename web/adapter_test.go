package web

import (
	"net"
	"net/netip"
	"slices"
	"testing"
)

func TestTheLinksNameTheLabsNetwork(t *testing.T) {
	const connected = net.FlagUp | net.FlagRunning
	card := func(name, hardware, address string, flags net.Flags) adapter {
		mac, _ := net.ParseMAC(hardware) // a tunnel has none
		return adapter{net.Interface{Name: name, HardwareAddr: mac, Flags: flags}, netip.MustParseAddr(address)}
	}
	dead := []adapter{
		card("Ethernet", "3c:52:82:00:00:01", "10.1.2.3", 0),
		card("eth0", "3c:52:82:00:00:01", "10.1.2.4", net.FlagUp),
		card("lo", "", "127.0.0.2", connected|net.FlagLoopback),
		card("Wi-Fi", "a4:c3:f0:00:00:01", "2001:db8::7", connected),
	}
	madeUp := slices.Concat(dead, []adapter{
		card("vEthernet (Default Switch)", "00:15:5d:00:00:01", "172.20.48.1", connected),
		card("Ethernet 2", "0a:00:27:00:00:05", "192.168.56.1", connected),
		card("docker0", "02:42:ac:00:00:01", "172.17.0.1", connected),
		card("utun3", "", "10.8.0.6", connected|net.FlagPointToPoint),
		card("Ethernet 4", "3c:52:82:00:00:02", "169.254.9.9", connected),
	})
	withVPN := append(slices.Clone(madeUp), card("Ethernet 3", "00:05:9a:3c:7a:00", "10.200.0.17", connected))
	for want, adapters := range map[string][]adapter{
		"127.0.0.1":    dead,
		"192.168.1.23": append(slices.Clone(withVPN), card("Wi-Fi", "a4:c3:f0:00:00:01", "192.168.1.23", connected)),
		"10.0.0.9":     append(slices.Clone(madeUp), card("vEthernet (External)", "3c:52:82:00:00:01", "10.0.0.9", connected)),
		"192.168.4.1":  append(slices.Clone(madeUp), card("wlan0", "a4:c3:f0:00:00:01", "192.168.4.1", connected)),
	} {
		for range 2 {
			if got := likeliest(adapters); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
			slices.Reverse(adapters)
		}
	}
}
