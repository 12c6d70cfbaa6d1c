package trace

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/fehcheck/fehcheck/internal/text"
)

const pcapngMagic = "\x0a\x0d\x0d\x0a"

func isCapture(in *bufio.Reader) bool {
	if startsWith(in, pcapngMagic) { // which a text of blank lines could start with too
		head, _ := in.Peek(12)
		return bytes.HasSuffix(head, []byte("\x1a\x2b\x3c\x4d")) || bytes.HasSuffix(head, []byte("\x4d\x3c\x2b\x1a")) || len(head) < 12
	}
	return slices.ContainsFunc([]string{"\xa1\xb2\xc3\xd4", "\xd4\xc3\xb2\xa1", "\xa1\xb2\x3c\x4d", "\x4d\x3c\xb2\xa1"},
		func(magic string) bool { return startsWith(in, magic) })
}

// openCapture returns a function that reads the next packet and its link type.
func openCapture(in *bufio.Reader) (func() ([]byte, layers.LinkType, error), error) {
	if startsWith(in, pcapngMagic) {
		// Without this option the reader would drop other interfaces' packets in silence.
		ng, err := pcapgo.NewNgReader(in, pcapgo.NgReaderOptions{WantMixedLinkType: true})
		return func() (data []byte, link layers.LinkType, err error) {
			data, info, err := ng.ZeroCopyReadPacketData()
			if err == nil {
				link, _ = info.AncillaryData[0].(layers.LinkType)
			}
			return data, link, err
		}, err
	}
	classic, err := pcapgo.NewReader(in)
	return func() ([]byte, layers.LinkType, error) {
		data, info, err := classic.ZeroCopyReadPacketData()
		if errors.Is(err, io.EOF) && info.CaptureLength > 0 { // the file ends right after a packet's header
			err = io.ErrUnexpectedEOF
		}
		return data, classic.LinkType(), err
	}, err
}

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
	for without := 0; ; {
		r.place++
		data, link, err := next()
		if errors.Is(err, io.EOF) {
			total := r.place - 1
			if r.place = 0; without > 0 {
				r.note("%s of %s have no %s, and match nothing", text.Count(without), text.Plural(total, "packet"), what)
			}
			return nil
		} else if err != nil {
			return r.errorf("%w", readError(err))
		}
		if link == layers.LinkTypeIPv4 || link == layers.LinkTypeIPv6 {
			link = layers.LinkTypeRaw // gopacket has a decoder only under this name
		}
		if int(link) >= len(layers.LinkTypeMetadata) || layers.LinkTypeMetadata[link].DecodeWith == nil {
			return r.errorf("link type %d is not supported", link)
		}
		if item = itemOf(item[:0], gopacket.NewPacket(data, link, gopacket.DecodeOptions{Lazy: true, NoCopy: true})); len(item) == 0 {
			without++
		}
		if err := yield(item); err != nil {
			return err
		}
	}
}

// appendPair appends "SOURCE>DESTINATION".
func appendPair(item []byte, p gopacket.Packet) []byte {
	if network := p.NetworkLayer(); network != nil {
		if from, to := network.NetworkFlow().Endpoints(); len(from.Raw()) > 0 && len(to.Raw()) > 0 {
			return fmt.Appendf(item, "%v>%v", from, to)
		}
	}
	return item
}

// appendName appends the first name that a query or a response asks about, in lower case.
func appendName(item []byte, p gopacket.Packet) []byte {
	var message []byte
	switch t := p.TransportLayer().(type) {
	case *layers.UDP:
		if t.SrcPort == 53 || t.DstPort == 53 {
			message = t.Payload
		}
	case *layers.TCP:
		if (t.SrcPort == 53 || t.DstPort == 53) && len(t.Payload) > 2 {
			message = t.Payload[2:] // after the length
		}
	}
	const headerSize = 12
	if len(message) < headerSize || message[4]|message[5] == 0 {
		return item
	}
	// A capture may have cut off all that follows the first question, so the
	// decoder is told that there is no more.
	copy(message[4:headerSize], "\x00\x01\x00\x00\x00\x00\x00\x00")
	var dns layers.DNS
	if dns.DecodeFromBytes(message, gopacket.NilDecodeFeedback) != nil {
		return item
	}
	if len(dns.Questions[0].Name) == 0 {
		return append(item, '.')
	}
	return append(item, bytes.ToLower(dns.Questions[0].Name)...)
}
