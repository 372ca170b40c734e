/* SPDX-License-Identifier: BSD-2-Clause */
/* The engine's private declarations. Instrument models do not use them. */
#ifndef GASSIM_LINE_H
#define GASSIM_LINE_H

#include "../gassim.h"
#include "../protocols/instrument.h"
#include "receiver.h"

#define MAX_STATIONS		64
#define MAX_TALLIES		512
#define MAX_TRANSMISSIONS	32
#define MAX_FAULTS		16
#define MAX_DEFERRED		32
#define MAX_WORDS		96
#define MAX_COMMAND		4096
#define MAX_DEFERRED_TEXT	256
#define MAX_ANSWER		16384
#define QUEUE_SIZE		4096
#define JUNK_MAX		32
#define TRANSMISSION_MAX	(SIM_FRAME_MAX + 4 * JUNK_MAX)

#define NS_PER_SECOND		1e9

/* A tally's name is one of these, plus a command's number or a wire address. */
#define TALLY_REQUESTS		0x10000
#define TALLY_READS		0x20000
#define TALLY_ANY		0x30000

struct tally {
	unsigned int name;
	unsigned int count;
};

/* An instrument, and its counters requests.N and reads.N. */
struct station {
	struct instrument *inst;
	struct tally tallies[MAX_TALLIES];
	size_t tally_count;
};

enum talker {
	TALKER_HOST,
	TALKER_REPLY,
	TALKER_BURST,
	TALKER_HANDHELD,
	TALKER_BABBLE,
};

/*
 * Bytes that someone other than the host has yet to send.
 * @due:	when the byte at @sent will have ended
 * @frame_at:	where the frame starts, after any junk
 */
struct transmission {
	enum talker talker;
	const struct instrument *owner;
	int64_t due;
	int64_t step;
	uint8_t bytes[TRANSMISSION_MAX];
	uint8_t flags[TRANSMISSION_MAX];
	size_t len;
	size_t sent;
	size_t frame_at;
	bool damaged;
};

struct queue {
	struct gassim_byte bytes[QUEUE_SIZE];
	size_t first;
	size_t count;
};

struct junk {
	uint8_t bytes[JUNK_MAX];
	size_t len;
};

#define FAULT_UNSET		INT32_MIN

/* One "inject" command. Each int is FAULT_UNSET unless it was given. */
struct fault {
	int always, count, skip, command, wire_address;
	int ignore, drop, busy, empty, code, late;
	int cut_head, cut_tail, lose, flip, parity, preambles, false_start;
	int no_effect, at, length;
	struct junk lead, trail, garbage, data;
};

/* An "after" command if @station is NULL, else an "on" command. */
struct deferred {
	int64_t due;
	struct station *station;
	unsigned int tally;
	char text[MAX_DEFERRED_TEXT];
};

enum echo { ECHO_OFF, ECHO_ON, ECHO_LUMP };
enum handheld { HANDHELD_OFF, HANDHELD_PRIMARY, HANDHELD_SECONDARY };

struct line_keys {
	bool fast;
	bool strict;
	bool babble;
	bool need_rts;
	double time_scale;
	double lump;
	double receiver_idle;
	double spacing;
	double handheld_interval;
	unsigned int echo;
	unsigned int receiver;
	unsigned int handheld;
	unsigned int host_baud;
	unsigned int host_format;	/* 0, or 1 + enum sim_format */
	unsigned int baud;
	unsigned int format;
	unsigned int requests;
	unsigned int replies;
	unsigned int bad_requests;
	unsigned int short_silences;
	unsigned int collisions;
	unsigned int unkeyed_bytes;
	unsigned int overruns;
	unsigned int injected;
	unsigned int bursts;
	unsigned int handheld_requests;
	unsigned int handheld_replies;
	unsigned int handheld_yields;
	char last_request[3 * SIM_FRAME_MAX];
};

/* The last thing heard on a HART loop, which decides whose turn it is. */
struct turn {
	enum { HEARD_OTHER, HEARD_REPLY, HEARD_BURST } heard;
	bool primary;
	bool burst_mode;
	bool next_burst_primary;
	int64_t handheld_ready;
};

/*
 * @heard:	the host's bytes that are not yet a request, and when each ended
 * @quiet_from:	for each of those, when the byte before it on the wire ended
 * @last_byte:	when the last byte from anyone ended
 * @last_other:	when the last byte from anyone but the host ended
 */
struct gassim {
	struct line_keys keys;
	struct station *stations[MAX_STATIONS];
	size_t station_count;
	const struct protocol *protocol;
	int64_t now;

	struct queue from_host;
	struct receiver to_host;
	int64_t last_delivery;
	int64_t host_done;
	bool colliding;
	bool rts;
	int64_t rts_since;

	uint8_t heard[SIM_FRAME_MAX];
	int64_t heard_at[SIM_FRAME_MAX];
	int64_t quiet_from[SIM_FRAME_MAX];
	size_t heard_len;
	int64_t last_byte;
	int64_t last_other;

	struct transmission transmissions[MAX_TRANSMISSIONS];
	size_t transmission_count;
	struct fault faults[MAX_FAULTS];
	size_t fault_count;
	struct deferred deferred[MAX_DEFERRED];
	size_t deferred_count;
	struct turn turn;

	void (*report)(void *context, const char *text);
	void *context;
	void (*report_error)(const char *text);
	char answer[MAX_ANSWER];
	size_t answer_len;
};

static inline int64_t sim_earlier(int64_t a, int64_t b)
{
	return a < b ? a : b;
}

static inline int64_t sim_later(int64_t a, int64_t b)
{
	return a > b ? a : b;
}

/* wire.c */
int64_t sim_character_time(const struct gassim *sim);
void sim_advance(struct gassim *sim, int64_t now);
struct transmission *sim_transmit(struct gassim *sim, const struct transmission *what,
				  int64_t delay);
void sim_silence(struct gassim *sim, const struct instrument *inst);

/* station.c */
extern const struct key sim_common_keys[];
void sim_update(struct gassim *sim, struct instrument *inst);
unsigned int *sim_tally(struct station *station, unsigned int name);
bool sim_can_talk(const struct instrument *inst);
void sim_dispatch(struct gassim *sim, const uint8_t *bytes, size_t len, int64_t quiet,
		  enum talker from);
void sim_load(struct transmission *to, const struct reply *reply);

/* faults.c */
int sim_inject(struct gassim *sim, char **words, size_t count);
void sim_pick_faults(struct gassim *sim, const struct request_info *info, struct fault *all);
void sim_damage(const struct fault *fault, size_t head, struct transmission *reply);

/* hart-loop.c */
void sim_loop_heard(struct gassim *sim, const struct transmission *ended);
int64_t sim_loop_next(const struct gassim *sim);
void sim_loop_run(struct gassim *sim);

/* keys.c */
int sim_say(struct gassim *sim, const char *format, ...) __attribute__((format(printf, 2, 3)));
int sim_fail(struct gassim *sim, const char *format, ...) __attribute__((format(printf, 2, 3)));
void sim_new_line(struct gassim *sim);
bool sim_parse_integer(const char *text, int64_t min, int64_t max, int64_t *value);
int sim_parse_hex(const char *text, uint8_t *bytes, size_t size);
bool sim_find_key(const struct key *const *tables, const char *name, struct key *found);
bool sim_parse_value(const struct key *key, const char *text, void *value);
void sim_say_value(struct gassim *sim, const struct key *key, const void *value);
void sim_say_word(struct gassim *sim, const struct key *key, const void *value);
void sim_say_choices(struct gassim *sim, const struct key *key);
void sim_say_accepted(struct gassim *sim, const struct key *key);

/* line-keys.c */
extern const struct key sim_line_keys[];

/* words.c */
int sim_split(char **text, char **words, const char **error);
bool sim_join(char **words, size_t count, char *text, size_t size);

/* targets.c */
struct station *sim_find_station(struct gassim *sim, const char *name);
unsigned int sim_tally_name(const char *name);
struct instrument *sim_build(const struct model *model, int64_t now);
int sim_set_up(struct gassim *sim, struct station *station, const char *address, char **words,
	       size_t count);
int sim_set(struct gassim *sim, char **words, size_t count);
int sim_get(struct gassim *sim, char **words, size_t count);
int sim_keys(struct gassim *sim, char **words, size_t count);
void sim_say_keys(struct gassim *sim, struct instrument *inst);

/* control.c */
void sim_run_deferred(struct gassim *sim);

/* log.c */
void sim_hex(const struct gassim *sim, const uint8_t *bytes, size_t len, char *text);
void sim_log(struct gassim *sim, enum talker talker, const uint8_t *bytes, size_t len,
	     const char *remark);

#endif
