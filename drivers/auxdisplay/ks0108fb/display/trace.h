/* SPDX-License-Identifier: GPL-2.0-only */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM ks0108fb

#if !defined(KS0108FB_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define KS0108FB_TRACE_H

#include <linux/tracepoint.h>

TRACE_EVENT(ks0108fb_flush,
	    TP_PROTO(int node, u32 writes, u32 polls, u64 plan_ns, u64 bus_ns, int result),
	    TP_ARGS(node, writes, polls, plan_ns, bus_ns, result),
	    TP_STRUCT__entry(__field(int, node)
			     __field(u32, writes)
			     __field(u32, polls)
			     __field(int, result)
			     __field(u64, plan_ns)
			     __field(u64, bus_ns)),
	    TP_fast_assign(__entry->node = node;
			   __entry->writes = writes;
			   __entry->polls = polls;
			   __entry->result = result;
			   __entry->plan_ns = plan_ns;
			   __entry->bus_ns = bus_ns;),
	    TP_printk("fb%d writes=%u polls=%u plan_ns=%llu bus_ns=%llu result=%d",
		      __entry->node, __entry->writes, __entry->polls, __entry->plan_ns,
		      __entry->bus_ns, __entry->result)
);

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH display
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
