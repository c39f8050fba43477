/* Makes one function a twin: learns all about it, and then adds the hooks in the order they run. */
#include "trace/twin/parts.h"

static LLVMValueRef
metadata_of(QdTwin *twin, const QdIrBlock *block, const char *kind)
{
	return LLVMGetMetadata(
		LLVMGetBasicBlockTerminator(block->ref),
		LLVMGetMDKindIDInContext(twin->all->context, kind, (unsigned) strlen(kind)));
}

/* clang notes the start of a loop on its jump back. In Fortran, the header's branch has it. */
static LLVMMetadataRef
location_of(QdTwin *twin, const QdIrLoop *loop)
{
	const QdIrBlock *latch = loop->latch;
	LLVMValueRef notes = metadata_of(twin, latch, "llvm.loop");

	if (!notes && latch != loop->header)
		notes = metadata_of(twin, latch->predecessors.items[0], "llvm.loop");

	LLVMMetadataRef start =
		notes ? qd_node_operand(twin->all->context, LLVMValueAsMetadata(notes), 1) : NULL;

	if (start && LLVMGetMetadataKind(start) == LLVMDILocationMetadataKind)
		return start;
	for (LLVMValueRef at = loop->header->start; at; at = LLVMGetNextInstruction(at))
		if (!LLVMIsADbgInfoIntrinsic(at) && (start = LLVMInstructionGetDebugLoc(at)) &&
			LLVMDILocationGetLine(start) > 0)
			return start;
	return LLVMInstructionGetDebugLoc(LLVMGetBasicBlockTerminator(latch->ref));
}

static bool
only_jumps(const QdIrBlock *block)
{
	return LLVMGetNumSuccessors(LLVMGetBasicBlockTerminator(block->ref)) == 1;
}

/* Watches the loop if it is the user's own. What any other does counts for the loops around it. */
static void
choose_loop(QdTwin *twin, QdIrLoop *loop)
{
	LLVMMetadataRef location = location_of(twin, loop);

	loop->depth = loop->outer ? loop->outer->depth : 0;
	loop->line = qd_user_line_at(location);
	if (!loop->preheader || !only_jumps(loop->preheader) || !only_jumps(loop->latch))
		loop->preheader = NULL;
	if (!loop->preheader || !loop->line.line ||
		loop->line.scope != LLVMDILocationGetScope(location) ||
		metadata_of(twin, loop->header, QD_MADE_LOOP))
		return;

	QdLoopSite site = qd_new_site(twin, QD_SITE_LOOP, loop->line, NULL);

	site.flags = loop->is_plain ? QD_SITE_IS_PLAIN : 0;
	site.column = loop->line.column;
	site.name = qd_site_text(twin->all, qd_name_of_scope(loop->line.scope));
	site.owner = qd_site_text(twin->all, qd_ir_name(twin->function));
	loop->site = qd_add_site(twin, site);
	loop->depth++;
}

/* Adds an instruction to what is known of the loops around it. */
static void
add_to_loops(QdIrLoop *innermost, LLVMValueRef instruction)
{
	bool is_open_call =
		qd_is_call(instruction) && qd_know_callee(instruction).kind == QD_CALLEE_UNKNOWN;

	for (QdIrLoop *loop = innermost; loop; loop = loop->outer)
	{
		if (qd_may_write(instruction))
			qd_push(&loop->writes, instruction);
		loop->size += !LLVMIsADbgInfoIntrinsic(instruction);
		loop->is_plain &= loop == innermost && !is_open_call;
	}
}

static void
list_instructions(QdTwin *twin)
{
	for (size_t i = 0; i < twin->forest.loops.count; i++)
		twin->forest.loops.items[i]->is_plain = true;
	for (size_t i = 0; i < twin->forest.blocks.count; i++)
		QD_EACH_IN_BLOCK(instruction, twin->forest.blocks.items[i].ref)
		{
			qd_push(&twin->instructions, instruction);
			add_to_loops(twin->forest.blocks.items[i].loop, instruction);
		}
}

static void
learn(QdTwin *twin)
{
	list_instructions(twin);
	qd_collect_names(twin);
	for (size_t i = twin->forest.loops.count; i-- > 0;)
	{
		QdIrLoop *loop = twin->forest.loops.items[i];

		choose_loop(twin, loop);
		if (!loop->site)
			continue;
		qd_find_counters(twin, loop);
		qd_find_exits(twin, loop);
		qd_give_roles(twin, loop);
	}
	for (size_t i = 0; i < twin->instructions.count; i++)
	{
		LLVMValueRef instruction = twin->instructions.items[i];

		if (LLVMIsALoadInst(instruction))
			qd_note_memory_update(twin, instruction);
		else if (LLVMIsAStoreInst(instruction))
			qd_note_memory_counter(twin, instruction);
	}
	qd_note_repeated_reads(twin);
}

static bool
needs_depth(const QdTwin *twin)
{
	for (size_t i = 0; i < twin->forest.loops.count; i++)
		if (twin->forest.loops.items[i]->site)
			return true;
	for (size_t i = 0; i < twin->instructions.count; i++)
		if (LLVMIsALandingPadInst(twin->instructions.items[i]) ||
			qd_returns_twice(twin->instructions.items[i]))
			return true;
	return false;
}

static void
hook_entry(QdTwin *twin)
{
	QdTwins *all = twin->all;
	unsigned by_value = qd_attribute_kind("byval");

	qd_hook_before(twin, twin->forest.blocks.items[0].start);
	if (needs_depth(twin))
		qd_ask_for_depth(twin);
	for (unsigned i = 0; i < LLVMCountParams(twin->function); i++)
	{
		LLVMAttributeRef copied = LLVMGetEnumAttributeAtIndex(twin->function, i + 1, by_value);

		if (copied)
			QD_HOOK(twin, declare, qd_as_word(twin, LLVMGetParam(twin->function, i)),
					LLVMConstInt(all->int64,
								 LLVMABISizeOfType(all->layout, LLVMGetTypeAttributeValue(copied)),
								 false));
	}
}

static void
hook_exit(QdTwin *twin, const QdIrLoop *loop, const QdIrBlock *block, const QdIrBlock *target)
{
	qd_hook_before(twin, target->start);
	if (block != loop->test)
	{
		QdLoopSite site = qd_new_site(twin, QD_SITE_CALL, qd_line_of_exit(block, target), NULL);

		QD_HOOK(twin, escape, qd_running_depth(twin, loop->outer),
				qd_site_number(twin, qd_add_site(twin, site)));
		return;
	}
	if (!loop->tests_first)
		qd_hook_handovers_on(twin, loop, block);
	QD_HOOK(twin, leave, qd_running_depth(twin, loop->outer),
			LLVMConstInt(twin->all->int32, loop->tests_first, false));
	qd_hook_handovers_out(twin, loop);
}

/* An exception has left the loops that its handler is not in. */
static void
hook_landing(QdTwin *twin, const QdIrBlock *block)
{
	LLVMValueRef before = LLVMGetPreviousInstruction(block->start);

	if (before && LLVMIsALandingPadInst(before))
	{
		qd_hook_before(twin, block->start);
		QD_HOOK(twin, escape, qd_running_depth(twin, block->loop), LLVMConstNull(twin->all->int32));
	}
}

static void
hook_exits(QdTwin *twin, const QdIrBlock *block)
{
	for (const QdIrLoop *loop = block->loop; loop; loop = loop->outer)
		for (unsigned i = 0;
			 loop->site && i < LLVMGetNumSuccessors(LLVMGetBasicBlockTerminator(block->ref)); i++)
		{
			const QdIrBlock *target = qd_exit_target(twin, loop, block, i);

			if (target)
				hook_exit(twin, loop, block, target);
		}
}

static void
hook_iterations(QdTwin *twin, const QdIrLoop *loop)
{
	qd_hook_before(twin, LLVMGetBasicBlockTerminator(loop->preheader->ref));
	qd_hook_handovers_in(twin, loop);
	QD_HOOK(twin, enter, qd_site_number(twin, loop->site));
	qd_hook_before(twin, LLVMGetBasicBlockTerminator(loop->latch->ref));
	qd_hook_handovers_on(twin, loop, loop->latch);
	qd_call_hook(twin, loop->is_plain ? "qd_step_loops_next" : "qd_loops_next", 0, NULL);
}

static void
forget(QdTwin *twin)
{
	for (size_t i = 0; i < twin->handovers.count; i++)
	{
		qd_free(twin->handovers.items[i].copies.items);
		qd_free(twin->handovers.items[i].writers.items);
		qd_free(twin->handovers.items[i].readers.items);
	}
	qd_free(twin->handovers.items);
	qd_free(twin->instructions.items);
	qd_free(twin->names.items);
	qd_free(twin->notes.items);
	qd_free_numbers(&twin->name_numbers);
	qd_free_numbers(&twin->note_numbers);
	qd_free_forest(&twin->forest);
}

void
qd_watch_twin(QdTwins *all, LLVMValueRef function)
{
	QdTwin twin = {.all = all, .function = function, .forest = qd_find_forest(function)};

	learn(&twin);
	hook_entry(&twin);
	for (size_t i = 0; i < twin.forest.blocks.count; i++)
		hook_landing(&twin, &twin.forest.blocks.items[i]);
	qd_begin_handovers(&twin);
	for (size_t i = 0; i < twin.forest.blocks.count; i++)
		hook_exits(&twin, &twin.forest.blocks.items[i]);
	qd_hook_accesses(&twin);
	qd_hook_handover_reads(&twin);
	for (size_t i = 0; i < twin.forest.loops.count; i++)
		if (twin.forest.loops.items[i]->site)
			hook_iterations(&twin, twin.forest.loops.items[i]);
	forget(&twin);
}
