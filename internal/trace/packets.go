package trace

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"github.com/fehcheck/fehcheck/internal/text"
)

// packets yields each packet's address pair or DNS name.
func (r *Reader) packets(yield func([]byte) error) (err error) {
	defer func() {
		if p := recover(); p != nil { // pcapgo trusts some lengths in the file
			err = r.errorf("the capture is damaged: %v", p)
		}
	}()
	next, err := openCapture(r.in)
	if err != nil {
		return r.errorf("%w", readError(err))
	}
	itemOf, what := appendPair, "IP addresses"
	if r.Packets == "dns" {
		itemOf, what = appendName, "DNS question"
	}
	var item []byte
	var without, unknown, unsupported int
	var firstUnknown string
	for {
		r.place++
		data, link, err := next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return r.errorf("%w", readError(err))
		}
		item = item[:0]
		if data, err = network(data, link); err == nil {
			item, err = itemOf(item, data)
		}
		if errors.Is(err, errNone) {
			without++
		} else if err != nil {
			if unknown++; unknown == 1 {
				firstUnknown = fmt.Sprintf("packet %d: %v", r.place, err)
			}
			if errors.Is(err, linkError(link)) {
				unsupported++
			}
		}
		if err := yield(item); err != nil {
			return err
		}
	}
	total := r.place - 1
	if r.place = 0; unsupported > 0 && unsupported == total {
		return r.errorf("%s", firstUnknown)
	}
	if without > 0 {
		r.note("%s of %s have no %s, and match nothing", text.Count(without), text.Plural(total, "packet"), what)
	}
	if unknown > 0 {
		r.note("%s of %s could not be decoded as far as their %s. They match nothing, so the count may be too low. The first is %s",
			text.Count(unknown), text.Plural(total, "packet"), what, firstUnknown)
	}
	return nil
}

// addresses returns the part of an IP header that holds the source and the destination.
func addresses(ip []byte) ([]byte, error) {
	switch {
	case len(ip) >= 20 && ip[0]>>4 == 4:
		return ip[12:20], nil
	case len(ip) >= 40 && ip[0]>>4 == 6:
		return ip[8:40], nil
	case len(ip) > 0 && ip[0]>>4 != 4 && ip[0]>>4 != 6:
		return nil, fmt.Errorf("there is no IP version %d", ip[0]>>4)
	}
	return nil, errCut
}

// appendPair appends "SOURCE>DESTINATION".
func appendPair(item, ip []byte) ([]byte, error) {
	both, err := addresses(ip)
	if err != nil {
		return item, err
	}
	return fmt.Appendf(item, "%v>%v", net.IP(both[:len(both)/2]), net.IP(both[len(both)/2:])), nil
}

// transport returns the protocol and the payload of an IP packet, which may be the
// first fragment of a longer one.
func transport(ip []byte) (protocol layers.IPProtocol, payload []byte, err error) {
	if _, err := addresses(ip); err != nil {
		return 0, nil, err
	}
	protocol, size, length := layers.IPProtocol(ip[6]), 40, int(binary.BigEndian.Uint16(ip[4:]))
	if ip[0]>>4 == 4 {
		if binary.BigEndian.Uint16(ip[6:])&0x1fff != 0 {
			return 0, nil, errNone
		}
		protocol, size = layers.IPProtocol(ip[9]), max(20, 4*int(ip[0]&15))
		length = int(binary.BigEndian.Uint16(ip[2:])) - size
	}
	// Padding may follow. A length of 0 leaves the size to the network card.
	if length > 0 {
		ip = ip[:min(len(ip), size+length)]
	}
	for {
		if size > len(ip) {
			return 0, nil, errCut
		}
		ip = ip[size:]
		switch protocol {
		case layers.IPProtocolIPv6HopByHop, layers.IPProtocolIPv6Routing, layers.IPProtocolIPv6Destination, layers.IPProtocolIPv6Fragment, layers.IPProtocolAH:
		default:
			return protocol, ip, nil
		}
		switch {
		case len(ip) < 8:
			return 0, nil, errCut
		case protocol == layers.IPProtocolIPv6Fragment && binary.BigEndian.Uint16(ip[2:])>>3 != 0:
			return 0, nil, errNone
		case protocol == layers.IPProtocolIPv6Fragment:
			size = 8
		case protocol == layers.IPProtocolAH:
			size = 4*int(ip[1]) + 8
		default:
			size = 8*int(ip[1]) + 8
		}
		protocol = layers.IPProtocol(ip[0])
	}
}

// dnsMessage returns the start of the message in a packet to or from port 53, also through IP tunnels.
func dnsMessage(ip []byte) ([]byte, error) {
	protocol, payload, err := transport(ip)
	for depth := 0; err == nil && depth < 8 && (protocol == layers.IPProtocolIPv4 || protocol == layers.IPProtocolIPv6 || protocol == layers.IPProtocolGRE); depth++ {
		if protocol == layers.IPProtocolGRE {
			payload, err = byLibrary(payload, layers.LayerTypeGRE)
		}
		if err == nil {
			protocol, payload, err = transport(payload)
		}
	}
	const port, udpHeader, tcpHeader, tcpLength = 53, 8, 20, 2
	switch {
	case err != nil:
		return nil, err
	case protocol != layers.IPProtocolUDP && protocol != layers.IPProtocolTCP:
		return nil, errNone
	case len(payload) >= 4 && binary.BigEndian.Uint16(payload) != port && binary.BigEndian.Uint16(payload[2:]) != port:
		return nil, errNone
	case protocol == layers.IPProtocolUDP && len(payload) >= udpHeader:
		return payload[udpHeader:], nil
	case len(payload) < tcpHeader:
		return nil, errCut
	}
	if start := 4*int(payload[12]>>4) + tcpLength; start < len(payload) {
		return payload[start:], nil
	}
	return nil, errNone // a segment with no data
}

// appendName appends the first name that a query or a response asks about, in lower case.
func appendName(item, ip []byte) ([]byte, error) {
	const headerSize = 12
	message, err := dnsMessage(ip)
	switch {
	case err != nil:
		return item, err
	case len(message) < headerSize:
		return item, errCut
	case message[4]|message[5] == 0:
		return item, errNone
	}
	// A capture may have cut off all that follows the first name, so the decoder is told
	// that there is one question. Bytes that can be no part of a name stand for its type and class.
	copy(message[4:headerSize], "\x00\x01\x00\x00\x00\x00\x00\x00")
	var dns layers.DNS
	if dns.DecodeFromBytes(append(slices.Clip(message), 0x40, 0x40, 0x40, 0x40), gopacket.NilDecodeFeedback) != nil {
		return item, errors.New("the name is cut short or malformed")
	}
	if len(dns.Questions[0].Name) == 0 {
		return append(item, '.'), nil
	}
	return append(item, bytes.ToLower(dns.Questions[0].Name)...), nil
}
