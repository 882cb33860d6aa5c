/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The SPI protocol between a host and the RL78/H1D co-processor. docs/rl78-protocol.md is its
 * manual. Everything is made of bytes, so there is no padding; arrays of 2, 3 and 4 bytes are
 * little-endian numbers.
 *
 * A frame is what passes while chip select is low. An exchange takes two or more:
 *  1. The host sends a request, and ignores what it receives.
 *  2. After RL78_AFE_REPLY_US it sends zeros, as many as the longest reply that it expects.
 *  3. If the first byte received is RL78_AFE_SYNC_BUSY, it repeats step 2.
 *  4. If the sync, length, CRC, command or tag is wrong, or the result is RL78_AFE_CORRUPT, it
 *     repeats from step 1. Every request is safe to repeat.
 *
 * The data-ready pin is active high, and means "send RL78_AFE_READ". It rises after a reset, at a
 * button event and at the watermark, and falls when a HELLO or a READ is served. During a stream
 * it rises only at the end of a scan, so that the edge dates a cycle.
 */
#ifndef RL78_AFE_PROTOCOL_H
#define RL78_AFE_PROTOCOL_H

/* A host must refuse another major version. A later minor one only adds. */
#define RL78_AFE_VERSION_MAJOR 1
#define RL78_AFE_VERSION_MINOR 0

/* The bus: most significant bit first, 8 bits a word. */
#define RL78_AFE_SPI_MODE 3
#define RL78_AFE_MAX_CLOCK_HZ 1000000L
/* From chip select to the first clock. The chip may have to wake from STOP mode. */
#define RL78_AFE_SELECT_US 150
/* Chip select stays high for this long between frames. */
#define RL78_AFE_GAP_US 150
/* A reply is usually ready this long after its request, and always after the timeout. */
#define RL78_AFE_REPLY_US 2000
#define RL78_AFE_REPLY_TIMEOUT_MS 100
/* From the release of reset to the first frame. */
#define RL78_AFE_BOOT_MS 20

/*
 * A message is a header, `length` bytes of payload, and the CRC-32 of both as in Ethernet and
 * zlib: ~crc32_le(~0, ...) in the kernel. Whatever follows it in the frame is ignored.
 */
struct rl78_afe_header {
	unsigned char sync;
	unsigned char command; /* enum rl78_afe_command; the reply repeats it */
	unsigned char tag;     /* differs from that of the request before; the reply repeats it */
	unsigned char result;  /* enum rl78_afe_result; 0 in a request */
	unsigned char length;  /* 0 in a refusal */
};

#define RL78_AFE_SYNC_REQUEST 0xc5
#define RL78_AFE_SYNC_REPLY 0xa3
#define RL78_AFE_SYNC_BUSY 0x5c

#define RL78_AFE_CRC_BYTES 4
#define RL78_AFE_MESSAGE_BYTES(payload) \
	(sizeof(struct rl78_afe_header) + (payload) + RL78_AFE_CRC_BYTES)
#define RL78_AFE_MAX_REQUEST_BYTES 64
#define RL78_AFE_MAX_REPLY_BYTES 255

enum rl78_afe_command {
	/* Replies with rl78_afe_identity, and ends any stream. The same in every version. */
	RL78_AFE_HELLO = 1,
	/* Replies with rl78_afe_settings. */
	RL78_AFE_GET_SETTINGS = 2,
	/* Takes rl78_afe_settings: all of them, or none if it refuses. */
	RL78_AFE_SET_SETTINGS = 3,
	/* Begins a stream at sequence number 0, unless there is one. */
	RL78_AFE_START = 4,
	/* Ends the stream, and the sampling even if the button started it. */
	RL78_AFE_STOP = 5,
	/* Replies with rl78_afe_status, and leaves the data-ready pin alone. */
	RL78_AFE_GET_STATUS = 6,
	/* Takes rl78_afe_read, and replies with rl78_afe_block: an empty one outside a stream. */
	RL78_AFE_READ = 7,
};

enum rl78_afe_result {
	RL78_AFE_OK = 0,
	RL78_AFE_CORRUPT = 1,	/* the request was cut or failed its CRC; command and tag are 0 */
	RL78_AFE_WAS_RESET = 2, /* only HELLO is served after a reset */
	RL78_AFE_BAD_COMMAND = 3,
	RL78_AFE_BAD_LENGTH = 4,
	RL78_AFE_BAD_SEQUENCE = 5,     /* acknowledges a cycle that was never sent */
	RL78_AFE_STREAMING = 6,	       /* changes a setting that is fixed during a stream */
	RL78_AFE_FRONT_END_FAILED = 7, /* the analog part did not power up */
	RL78_AFE_BAD_RATE = 8,	       /* below RL78_AFE_MIN_RATE_HZ */
	RL78_AFE_EXCEEDS_CPU = 9,      /* above RL78_AFE_MAX_RATE_HZ */
	RL78_AFE_BAD_TABLE = 10,
	RL78_AFE_BAD_OVERSAMPLING = 11,
	RL78_AFE_BAD_GAIN = 12,
	RL78_AFE_BAD_LED_DRIVE = 13,
	RL78_AFE_BAD_SETTLING = 14,
	RL78_AFE_BAD_WATERMARK = 15,
	RL78_AFE_BAD_LONG_PRESS = 16,
	RL78_AFE_EXCEEDS_CYCLE = 17, /* settling and conversions take longer than a cycle */
	RL78_AFE_UNEVEN_ECG = 18,
	RL78_AFE_UNEVEN_COLOUR = 19,
};

#define RL78_AFE_MAGIC "RL78"

struct rl78_afe_identity {
	unsigned char magic[4];
	unsigned char major, minor; /* of the protocol */
	unsigned char firmware[3];  /* major, minor, patch */
	unsigned char queue_cycles[2];
};

enum rl78_afe_channel {
	RL78_AFE_IR,
	RL78_AFE_RED,
	RL78_AFE_AMBIENT,
	RL78_AFE_ECG,
	RL78_AFE_CHANNELS,
};

/* What one cycle converts. Light comes before the ECG. */
enum rl78_afe_pattern {
	RL78_AFE_PATTERN_A, /* infrared, ECG */
	RL78_AFE_PATTERN_B, /* red, ECG */
	RL78_AFE_PATTERN_C, /* ambient, ECG */
	RL78_AFE_PATTERN_D, /* ECG */
	RL78_AFE_PATTERN_E, /* infrared */
	RL78_AFE_PATTERN_F, /* red */
	RL78_AFE_PATTERN_G, /* ambient */
	RL78_AFE_PATTERNS,
};

static inline int rl78_afe_has_ecg(unsigned char pattern)
{
	return pattern <= RL78_AFE_PATTERN_D;
}

static inline int rl78_afe_has_light(unsigned char pattern)
{
	return pattern != RL78_AFE_PATTERN_D;
}

/* The channel of a pattern that has light. */
static inline unsigned char rl78_afe_light_of(unsigned char pattern)
{
	return pattern & 3;
}

enum rl78_afe_led_drive {
	RL78_AFE_INTERMITTENT, /* lit from the settling delay until the conversion is over */
	RL78_AFE_CONTINUOUS,   /* lit for the whole cycle */
};

#define RL78_AFE_LIST(...) __VA_ARGS__

/* A gain is an index into this list. One count is 1.6 V / gain / 2^24. */
#define RL78_AFE_GAIN_LIST RL78_AFE_LIST(1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64)
#define RL78_AFE_GAINS 11
/* An oversampling is a code below RL78_AFE_OVERSAMPLINGS. */
#define RL78_AFE_OVERSAMPLINGS 6
#define RL78_AFE_OVERSAMPLING_RATIO(code) (64U << (code))
#define RL78_AFE_CONVERSION_US(code) (3 * RL78_AFE_OVERSAMPLING_RATIO(code) + 128)
/* What must be left of a cycle after its scan, to set up the next. */
#define RL78_AFE_TURNAROUND_US 200

#define RL78_AFE_MIN_RATE_HZ 50
#define RL78_AFE_MAX_RATE_HZ 400
#define RL78_AFE_MAX_TABLE 16
#define RL78_AFE_MIN_SETTLING_US 10
#define RL78_AFE_MAX_SETTLING_US 5000
#define RL78_AFE_MAX_WATERMARK 100
#define RL78_AFE_MIN_LONG_PRESS_MS 100
#define RL78_AFE_MAX_LONG_PRESS_MS 10000

/* The defaults are in brackets. */
struct rl78_afe_settings {
	unsigned char rate_hz[2];		       /* cycles a second [200] */
	unsigned char table_length;		       /* [4] */
	unsigned char table[RL78_AFE_MAX_TABLE];       /* enum rl78_afe_pattern [A C B C] */
	unsigned char oversampling[RL78_AFE_CHANNELS]; /* [2, which is 256] */
	unsigned char gain[RL78_AFE_CHANNELS];	       /* [0, which is 1] */
	unsigned char led_drive;		       /* [intermittent] */
	unsigned char settling_us[2];		       /* [50] */
	/* Only the rest can change during a stream. */
	unsigned char led_level[2];	/* DAC codes of RL78_AFE_IR and RL78_AFE_RED [169, 20] */
	unsigned char watermark;	/* unsent cycles that raise the data-ready pin [20] */
	unsigned char long_press_ms[2]; /* [1000] */
};

enum rl78_afe_button_event {
	RL78_AFE_NO_EVENT,
	RL78_AFE_PRESS,
	RL78_AFE_LONG_PRESS, /* follows the press that it began as */
};

enum rl78_afe_quality {
	RL78_AFE_VALID,
	RL78_AFE_IDLE,	      /* not sampling */
	RL78_AFE_NO_CHANNEL,  /* the table lacks a channel that it needs */
	RL78_AFE_UNSUPPORTED, /* not computed with these settings */
	RL78_AFE_UNSTEADY,    /* no regular beats, or not yet */
	RL78_AFE_SATURATED,
};

#define RL78_AFE_RATE_ONE 100 /* a beat a minute */
#define RL78_AFE_RATIO_ONE 4096

struct rl78_afe_reading {
	unsigned char quality;
	unsigned char value[2]; /* 0 unless the quality is RL78_AFE_VALID */
};

#define RL78_AFE_IS_SAMPLING 0x01
#define RL78_AFE_IS_STREAMING 0x02
#define RL78_AFE_IS_BUTTON_STARTED 0x04

/* Counters run from the firmware's reset, and wrap. */
struct rl78_afe_status {
	unsigned char flags;
	unsigned char last_button_event;
	unsigned char presses[2];
	unsigned char long_presses[2];
	unsigned char corrupt_requests[2];
	unsigned char overflowed_cycles[4];
	struct rl78_afe_reading heart_rate, pulse_rate, ratio;
};

#define RL78_AFE_MAX_BLOCK_CYCLES 24

struct rl78_afe_read {
	unsigned char sequence[4]; /* the first cycle wanted; acknowledges all before it */
	unsigned char max_cycles;
};

#define RL78_AFE_CYCLE_PATTERN 0x07
#define RL78_AFE_CYCLE_NEW_LEVEL 0x40 /* the first in which its LED has a new level */
#define RL78_AFE_CYCLE_VOID 0x80      /* a conversion was missed: count the cycle as lost */

/* Conversions have 24 signed bits, and are 0 where the pattern has none. */
struct rl78_afe_cycle {
	unsigned char info;
	unsigned char light[3];
	unsigned char ecg[3];
};

/* Sequence numbers count the cycles of a stream, modulo 2^32. */
struct rl78_afe_block {
	struct rl78_afe_status status;
	unsigned char first[4];	 /* of cycles[0]; later than asked for if the queue overflowed */
	unsigned char next[4];	 /* the first cycle not yet over when the request's frame ended */
	unsigned char marked[4]; /* the cycle whose scan last raised the pin, if is_marked */
	unsigned char is_marked;
	unsigned char n_cycles;
	struct rl78_afe_cycle cycles[RL78_AFE_MAX_BLOCK_CYCLES]; /* only n_cycles are sent */
};

#define RL78_AFE_BLOCK_BYTES(n_cycles)   \
	(sizeof(struct rl78_afe_block) - \
	 (RL78_AFE_MAX_BLOCK_CYCLES - (n_cycles)) * sizeof(struct rl78_afe_cycle))

#endif
