package trace

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

const (
	pcapngMagic = "\x0a\x0d\x0d\x0a"
	// modifiedMagic marks Kuznetzov's form, which has 8 more bytes before each packet.
	modifiedMagic = 0xa1b2cd34
	// maxPacket is the longest packet in a pcap file.
	maxPacket = 16 << 20
)

var byteOrders = []binary.ByteOrder{binary.LittleEndian, binary.BigEndian}

// pcapForm returns the byte order and the magic number of a pcap file, or nil.
func pcapForm(in *bufio.Reader) (binary.ByteOrder, uint32) {
	for _, magic := range []uint32{0xa1b2c3d4, 0xa1b23c4d, modifiedMagic} {
		for _, order := range byteOrders {
			var start [4]byte
			if order.PutUint32(start[:], magic); startsWith(in, string(start[:])) {
				return order, magic
			}
		}
	}
	return nil, 0
}

func isCapture(in *bufio.Reader) bool {
	if startsWith(in, pcapngMagic) { // which a text of blank lines could start with too
		head, _ := in.Peek(12)
		return len(head) < 12 || sectionOrder(head) != nil
	}
	order, _ := pcapForm(in)
	return order != nil
}

// sectionOrder returns the byte order of the pcapng section that starts with head, or nil.
func sectionOrder(head []byte) binary.ByteOrder {
	for _, order := range byteOrders {
		if string(head[:4]) == pcapngMagic && order.Uint32(head[8:]) == 0x1a2b3c4d {
			return order
		}
	}
	return nil
}

// nextPacket reads a packet and its link type. The data is valid until the next call.
type nextPacket func() ([]byte, layers.LinkType, error)

func openCapture(in *bufio.Reader) (nextPacket, error) {
	if order, magic := pcapForm(in); order != nil {
		return openPcap(in, order, magic == modifiedMagic)
	}
	// Without this option the reader would drop other interfaces' packets in silence.
	ng, err := pcapgo.NewNgReader(asVersion10(in), pcapgo.NgReaderOptions{WantMixedLinkType: true})
	return func() (data []byte, link layers.LinkType, err error) {
		data, info, err := ng.ZeroCopyReadPacketData()
		if err == nil {
			link, _ = info.AncillaryData[0].(layers.LinkType)
		}
		return data, link, err
	}, err
}

// openPcap stands in for pcapgo's reader, which refuses the modified form.
func openPcap(in io.Reader, order binary.ByteOrder, modified bool) (nextPacket, error) {
	header := make([]byte, 24)
	if _, err := io.ReadFull(in, header); err != nil {
		return nil, err
	}
	// Before version 2.3 the two lengths came in the other order.
	if major, minor := order.Uint16(header[4:]), order.Uint16(header[6:]); major != 2 || minor < 3 {
		return nil, fmt.Errorf("pcap version %d.%d is not supported", major, minor)
	}
	link := layers.LinkType(order.Uint32(header[20:]) & 0xffff) // the high bits describe the checksum
	if !modified {
		header = header[:16]
	}
	var data []byte
	return func() ([]byte, layers.LinkType, error) {
		if _, err := io.ReadFull(in, header); err != nil {
			return nil, link, err
		}
		size := min(order.Uint32(header[8:]), maxPacket+1)
		if size > maxPacket || size > order.Uint32(header[12:]) {
			return nil, link, errors.New("the capture is damaged: the packet's length cannot be right")
		}
		data = slices.Grow(data[:0], int(size))[:size]
		_, err := io.ReadFull(in, data)
		if errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
		return data, link, err
	}, nil
}

// asVersion10 passes a pcapng file on with version 1.2 as 1.0. The format says to
// read the two alike, and pcapgo refuses the first.
func asVersion10(in *bufio.Reader) io.Reader {
	var order binary.ByteOrder = binary.LittleEndian
	var left uint32 // of the current block
	return readFunc(func(p []byte) (int, error) {
		if left == 0 {
			head, _ := in.Peek(12) // an error comes back with the read below
			if left = math.MaxUint32; len(head) == 12 {
				if section := sectionOrder(head); section != nil {
					order = section
					if head, _ = in.Peek(16); len(head) == 16 && order.Uint16(head[12:]) == 1 && order.Uint16(head[14:]) == 2 {
						order.PutUint16(head[14:], 0) // in the reader's own buffer
					}
				}
				left = max(12, order.Uint32(head[4:]))
			}
		}
		n, err := in.Read(p[:min(uint64(len(p)), uint64(left))])
		left -= uint32(n)
		return n, err
	})
}
