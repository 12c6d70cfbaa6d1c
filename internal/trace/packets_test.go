package trace

import (
	"bytes"
	"errors"
	"net"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

// datagram is a DNS response over IPv4 or IPv6.
func datagram(t testing.TB, from, to, name string) (data []byte, etherType string) {
	var ip gopacket.SerializableLayer = &layers.IPv6{Version: 6, NextHeader: layers.IPProtocolUDP, SrcIP: net.ParseIP(from), DstIP: net.ParseIP(to)}
	etherType = "\x86\xdd"
	if !strings.Contains(from, ":") {
		ip, etherType = &layers.IPv4{Version: 4, Protocol: layers.IPProtocolUDP, SrcIP: net.ParseIP(from), DstIP: net.ParseIP(to)}, "\x08\x00"
	}
	dns := &layers.DNS{
		QR: true, Questions: []layers.DNSQuestion{{Name: []byte(name), Type: layers.DNSTypeTXT}},
		Answers: []layers.DNSResourceRecord{{Name: []byte(name), Type: layers.DNSTypeTXT, TXTs: [][]byte{make([]byte, 200)}}},
	}
	buffer := gopacket.NewSerializeBuffer()
	if err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true}, ip, &layers.UDP{SrcPort: 53, DstPort: 4000}, dns); err != nil {
		t.Fatal(err)
	}
	return buffer.Bytes(), etherType
}

// capture returns four packets, each cut to snap bytes beyond its link header.
func capture(t testing.TB, link layers.LinkType, ng bool, snap int) string {
	var file bytes.Buffer
	var write func(gopacket.CaptureInfo, []byte) error
	var err error
	flush := func() error { return nil }
	if ng {
		var w *pcapgo.NgWriter
		w, err = pcapgo.NewNgWriter(&file, link)
		write, flush = w.WritePacket, w.Flush
	} else {
		w := pcapgo.NewWriter(&file)
		write, err = w.WritePacket, w.WriteFileHeader(65536, link)
	}
	for _, p := range [][3]string{
		{"192.0.2.1", "192.0.2.2", "a.example"}, {"2001:db8::1", "2001:db8::2", "b.example"},
		{"192.0.2.1", "192.0.2.2", "A.Example"}, {"192.0.2.2", "192.0.2.1", "a.example"},
	} {
		data, etherType := datagram(t, p[0], p[1], p[2])
		header := map[layers.LinkType]string{
			layers.LinkTypeEthernet:  strings.Repeat("\x02", 12) + etherType,
			layers.LinkTypeLinuxSLL:  "\x00\x00\x00\x01\x00\x06" + strings.Repeat("\x02", 8) + etherType,
			layers.LinkTypeLinuxSLL2: etherType + "\x00\x00\x00\x00\x00\x01\x00\x01\x00\x06" + strings.Repeat("\x02", 8),
		}[link]
		cut := append([]byte(header), data[:min(len(data), snap)]...)
		err = errors.Join(err, write(gopacket.CaptureInfo{CaptureLength: len(cut), Length: len(header) + len(data)}, cut))
	}
	if err = errors.Join(err, flush()); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestCaptures(t *testing.T) {
	for _, link := range []layers.LinkType{layers.LinkTypeEthernet, layers.LinkTypeRaw, layers.LinkTypeIPv4, layers.LinkTypeLinuxSLL, layers.LinkTypeLinuxSLL2} {
		for _, ng := range []bool{false, true} {
			whole := capture(t, link, ng, 1000)
			for _, test := range []struct {
				data string
				Options
				want string
			}{
				{whole, Options{Item: "192.0.2.1>192.0.2.2"}, "1010"},
				{capture(t, link, ng, 40), Options{Item: "2001:db8::1>2001:db8::2"}, "0100"},
				{capture(t, link, ng, 20), Options{Item: "192.0.2.1>192.0.2.2"}, "1010"},
				{zipped(whole), Options{Packets: "dns", Item: "a.example"}, "1011"},
				{capture(t, link, ng, 80), Options{Packets: "dns", Item: "b.example"}, "0100"},
				{whole[:len(whole)-10], Options{Item: "x"}, "error trace: packet 4: the file is cut short"},
				{whole[:10], Options{Item: "x"}, "error trace: the file is cut short"},
			} {
				if got, _ := bitsOf(t, test.data, test.Options); got != test.want {
					t.Errorf("link %d, pcapng %v, %+v: %s, want %s", link, ng, test.Options, got, test.want)
				}
			}
		}
	}
	headersOnly := capture(t, layers.LinkTypeRaw, false, 40)
	if _, notes := bitsOf(t, headersOnly, Options{Packets: "dns", Item: "a.example"}); !strings.Contains(notes, "4 of 4 packets could not be decoded") {
		t.Error(notes)
	}
	if got, _ := bitsOf(t, headersOnly[:24+16], Options{Item: "x"}); got != "error trace: packet 1: the file is cut short" {
		t.Error(got)
	}
}

// The expected items are tcpdump's.
func TestGopacketSamples(t *testing.T) {
	dir, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", "github.com/gopacket/gopacket").Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		file, packets string
		total         int
		item          string
		times         int
	}{
		{"pcap/test_dns.pcap", "dns", 10, "picslife.ru", 1},
		{"pcap/test_dns.pcap", "dns", 10, "", 0},
		{"pcap/test_ethernet.pcap", "pair", 10, "10.1.1.2>10.1.1.1", 5},
		{"pcap/test_loopback.pcap", "pair", 24, "::1>::1", 24},
		{"pcapgo/tests/le/test001.pcapng", "pair", 4, "0.0.0.0>255.255.255.255", 2},
		{"pcapgo/tests/be/test001.pcapng", "pair", 4, "192.168.0.1>192.168.0.10", 2},
	} {
		r, err := Open(filepath.Join(strings.TrimSpace(string(dir)), test.file), Options{Packets: test.packets})
		if err != nil {
			t.Fatal(err)
		}
		var items []string
		err = r.Items(t.Context(), func(item []byte) { items = append(items, string(item)) })
		r.Close()
		if same := slices.DeleteFunc(slices.Clone(items), func(item string) bool { return item != test.item }); err != nil || len(items) != test.total || len(same) != test.times {
			t.Errorf("%s: %q, %v", test.file, items, err)
		}
	}
}

// rawPcap returns an Ethernet capture, or one of another link type, of these packets.
func rawPcap(link layers.LinkType, packets ...string) string {
	var file bytes.Buffer
	w := pcapgo.NewWriter(&file)
	_ = w.WriteFileHeader(65536, link)
	for _, p := range packets {
		_ = w.WritePacket(gopacket.CaptureInfo{CaptureLength: len(p), Length: len(p)}, []byte(p))
	}
	return file.String()
}

func TestEncapsulations(t *testing.T) {
	four, _ := datagram(t, "192.0.2.1", "192.0.2.2", "a.example")
	six, _ := datagram(t, "2001:db8::1", "2001:db8::2", "a.example")
	v4, mac := string(four[:60]), strings.Repeat("\x02", 12)
	outer := func(protocol string) string {
		return "\x45\x00\x00\x00\x00\x00\x00\x00\x40" + protocol + "\x00\x00" + v4[12:20]
	}
	for name, test := range map[string]struct {
		link   layers.LinkType
		packet string
	}{
		"three tags":          {1, mac + "\x92\x00\x00\x01\x88\xa8\x00\x02\x81\x00\x00\x03\x08\x00" + v4},
		"MPLS":                {1, mac + "\x88\x47\x00\x01\x00\x40\x00\x02\x01\x40" + v4},
		"SNAP":                {1, mac + "\x01\x00\xaa\xaa\x03\x00\x00\x00\x08\x00" + v4},
		"short PPP protocol":  {1, mac + "\x88\x64\x11\x00\x00\x01\x05\x00\x21" + v4},
		"PPP in HDLC":         {50, "\xff\x03\x00\x21" + v4},
		"cooked GRE device":   {276, "\x08\x00\x00\x00\x00\x00\x00\x01\x03\x0a\x00\x04" + mac[:8] + v4},
		"cooked long address": {113, "\x00\x00\x03\x01\x00\x10" + mac[:8] + "\x08\x00" + v4},
		"cut after the name":  {101, v4[:20+8+12+11]},
		"IP in IP":            {101, outer("\x04") + v4},
		"GRE":                 {101, outer("\x2f") + "\x00\x00\x08\x00" + v4},
		"IPv6 first fragment": {101, string(six[:6]) + "\x2c" + string(six[7:40]) + "\x11\x00\x00\x01\x00\x00\x00\x07" + string(six[40:90])},
	} {
		if got, notes := bitsOf(t, rawPcap(test.link, test.packet), Options{Packets: "dns", Item: "a.example"}); got != "1" || notes != "" {
			t.Errorf("%s: %s, %s", name, got, notes)
		}
	}
	_, notes := bitsOf(t, rawPcap(1, mac+"\x08\x06arp", mac+"\x12\x34what", mac+"\x08\x00"+v4[:10], mac+"\x08\x00"+v4), Options{Contains: ">"})
	if !strings.Contains(notes, "1 of 4 packets have no IP") || !strings.Contains(notes, "2 of 4 packets could not be decoded") || !strings.Contains(notes, "packet 2") {
		t.Error(notes)
	}
	if got, _ := bitsOf(t, rawPcap(201, "x"), Options{Item: "x"}); got != "error trace: packet 1: link type 201 is not supported" {
		t.Error(got)
	}
}
