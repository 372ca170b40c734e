/* SPDX-License-Identifier: GPL-2.0-only */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM gaslink

#if !defined(GASLINK_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define GASLINK_TRACE_H

#include <linux/tracepoint.h>
#include <uapi/linux/gaslink.h>

DECLARE_EVENT_CLASS(gaslink_frame,
		    TP_PROTO(u32 port, u8 protocol, const u8 *frame, size_t len),
		    TP_ARGS(port, protocol, frame, len),
		    TP_STRUCT__entry(__field(u32, port)
				     __field(u8, protocol)
				     __dynamic_array(u8, frame, len)),
		    TP_fast_assign(__entry->port = port;
				   __entry->protocol = protocol;
				   memcpy(__get_dynamic_array(frame), frame, len);),
		    TP_printk("gaslink%u %s %s", __entry->port,
			      __print_symbolic(__entry->protocol,
					       { GASLINK_IOC_PROTO_HART, "hart" },
					       { GASLINK_IOC_PROTO_7911, "7911" },
					       { GASLINK_IOC_PROTO_MODBUS, "modbus" }),
			      __print_hex(__get_dynamic_array(frame),
					  __get_dynamic_array_len(frame))));

DEFINE_EVENT(gaslink_frame, gaslink_tx,
	     TP_PROTO(u32 port, u8 protocol, const u8 *frame, size_t len),
	     TP_ARGS(port, protocol, frame, len));

DEFINE_EVENT(gaslink_frame, gaslink_rx,
	     TP_PROTO(u32 port, u8 protocol, const u8 *frame, size_t len),
	     TP_ARGS(port, protocol, frame, len));

DEFINE_EVENT(gaslink_frame, gaslink_rx_damaged,
	     TP_PROTO(u32 port, u8 protocol, const u8 *frame, size_t len),
	     TP_ARGS(port, protocol, frame, len));

#endif /* GASLINK_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
