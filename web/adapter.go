package web

import (
	"net"
	"net/netip"
	"regexp"
)

// adapter is a network interface with one of its addresses.
type adapter struct {
	net.Interface
	address netip.Addr
}

// networkAddress gives the address that another device most likely reaches this PC by.
func networkAddress() string {
	var adapters []adapter
	interfaces, _ := net.Interfaces() // without any, loopback is all there is
	for _, i := range interfaces {
		addresses, _ := i.Addrs()
		for _, address := range addresses {
			if prefix, err := netip.ParsePrefix(address.String()); err == nil {
				adapters = append(adapters, adapter{i, prefix.Addr()})
			}
		}
	}
	return likeliest(adapters)
}

func likeliest(adapters []adapter) string {
	best, most := "127.0.0.1", 0
	for _, a := range adapters {
		if promise := a.promise(); promise > most {
			best, most = a.address.String(), promise
		}
	}
	return best
}

// The adapters of virtual machines, containers and VPNs. Windows often calls them just "Ethernet 2", so the maker's prefix counts too.
var (
	virtualName = regexp.MustCompile(`(?i)^(docker|br-|veth|virbr|lx[cd]br|cni|podman|vmnet|vbox|bridge\d|u?tun|tap|wg|zt)|` +
		`virtualbox|vmware|vpn|wireguard|tailscale|zerotier|bluetooth|loopback`)
	virtualMaker = regexp.MustCompile(`^(00:15:5d|0[8a]:00:27|00:50:56|00:1c:42|02:42|00:ff|00:05:9a|00:09:0f|02:50:41)`)
)

// promise ranks an adapter, and is 0 for one that is of no use. A virtual one stays in the running: this PC may be a virtual machine.
func (a adapter) promise() int {
	const connected = net.FlagUp | net.FlagRunning
	if a.Flags&connected != connected || a.Flags&net.FlagLoopback != 0 || !a.address.Is4() {
		return 0
	}
	rank := 0
	for _, good := range []bool{ // weightiest first
		len(a.HardwareAddr) > 0 && a.Flags&net.FlagPointToPoint == 0,
		a.address.IsGlobalUnicast(), // and not what it gave itself for want of a network
		a.address.As4()[3] != 1,     // a PC is the gateway only of a network that it has made up
		!virtualName.MatchString(a.Name) && !virtualMaker.MatchString(a.HardwareAddr.String()),
	} {
		if rank *= 2; good {
			rank++
		}
	}
	return 1 + rank
}
