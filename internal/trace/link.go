package trace

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// gopacket gives up on a header that promises more bytes than were captured, and on
// some valid ones. So the common headers are walked here, and it gets only the rest.

var (
	errCut = errors.New("it is cut short before that")
	// errNone is for a packet that was understood, and has no such item.
	errNone = errors.New("none")
)

type linkError layers.LinkType

func (e linkError) Error() string { return fmt.Sprintf("link type %d is not supported", int(e)) }

// network returns a packet from its outermost IP header on.
func network(data []byte, link layers.LinkType) ([]byte, error) {
	// typed goes on after a header of that size, which has an EtherType at that place.
	typed := func(size, at int) ([]byte, error) {
		if len(data) < size {
			return nil, errCut
		}
		return afterType(binary.BigEndian.Uint16(data[at:]), data[size:])
	}
	// A cooked header's protocol is no EtherType for these kinds of device.
	radio := func(at int) bool {
		return len(data) >= at+2 && binary.BigEndian.Uint16(data[at:]) == uint16(layers.ARPHardwareTypeDot11Radiotap)
	}
	switch link {
	case layers.LinkTypeRaw, layers.LinkTypeIPv4, layers.LinkTypeIPv6, 12, 14: // the last two are raw IP on some systems
		return data, nil
	case layers.LinkTypeEthernet:
		return typed(14, 12)
	case layers.LinkTypeLinuxSLL:
		if radio(2) {
			return byLibrary(data[min(16, len(data)):], layers.LayerTypeRadioTap)
		}
		return typed(16, 14)
	case layers.LinkTypeLinuxSLL2:
		if radio(8) {
			return byLibrary(data[min(20, len(data)):], layers.LayerTypeRadioTap)
		}
		return typed(20, 0)
	case layers.LinkTypePPP, layers.LinkTypePPP_HDLC:
		return afterPPP(data)
	case layers.LinkTypePPPEthernet:
		return afterType(0x8864, data)
	}
	if int(link) >= len(layers.LinkTypeMetadata) || layers.LinkTypeMetadata[link].DecodeWith == nil {
		return nil, linkError(link)
	}
	return byLibrary(data, link)
}

// afterType walks the tags and shims that follow an EtherType.
func afterType(etherType uint16, data []byte) ([]byte, error) {
	for {
		size, next := 0, 0 // of a shim, and the place of the EtherType in it
		switch etherType {
		case 0x0800, 0x86dd:
			return data, nil
		case 0x8100, 0x88a8, 0x9100, 0x9200, 0x9300: // VLAN tags
			size, next = 4, 2
		case 0x6558: // a bridged Ethernet frame
			size, next = 14, 12
		case 0x8864: // a PPPoE session
			return afterPPP(data[min(6, len(data)):])
		case 0x880b:
			return afterPPP(data)
		case 0x8847, 0x8848:
			return afterMPLS(data)
		case 0x0806, 0x8035, 0x0842, 0x8808, 0x8809, 0x8863, 0x888e, 0x88cc, 0x88f7, 0x9000: // ARP, LLDP and the like
			return nil, errNone
		default:
			if etherType >= 0x0600 {
				return byLibrary(data, layers.EthernetType(etherType))
			}
			// It is a length, or a cooked header's protocol. Only LLC with SNAP leads on to IP.
			if !bytes.HasPrefix(data, []byte("\xaa\xaa\x03\x00\x00\x00")) {
				return nil, errNone
			}
			size, next = 8, 6
		}
		if len(data) < size {
			return nil, errCut
		}
		etherType, data = binary.BigEndian.Uint16(data[next:]), data[size:]
	}
}

func afterPPP(data []byte) ([]byte, error) {
	// The address, the control byte and the first byte of the protocol can each be left out.
	data = bytes.TrimPrefix(bytes.TrimPrefix(data, []byte("\xff\x03")), []byte{0})
	switch {
	case len(data) < 2:
		return nil, errCut
	case data[0] == 0x21 || data[0] == 0x57:
		return data[1:], nil
	case data[0] == 0x02 && data[1]&^2 == 0x81:
		return afterMPLS(data[2:])
	case data[0]&0x81 == 0x80: // the link's own control protocols
		return nil, errNone
	}
	return nil, fmt.Errorf("PPP protocol %#x is not known", data[0])
}

func afterMPLS(data []byte) ([]byte, error) {
	for last := false; !last; data = data[4:] {
		if len(data) < 4 {
			return nil, errCut
		}
		last = data[2]&1 == 1
	}
	return data, nil
}

func byLibrary(data []byte, first gopacket.Decoder) ([]byte, error) {
	p := gopacket.NewPacket(data, first, gopacket.DecodeOptions{Lazy: true, NoCopy: true})
	if layer := p.NetworkLayer(); layer != nil && len(layer.LayerContents()) > 0 {
		return slices.Concat(layer.LayerContents(), layer.LayerPayload()), nil
	}
	if failure := p.ErrorLayer(); failure != nil {
		return nil, failure.Error()
	}
	return nil, errNone
}
