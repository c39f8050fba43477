/* The hooks of loads, stores and variables on the stack, and the count of floating operations. */
#include "trace/twin/parts.h"

/* The earlier reads of a block that a read is compared with. */
#define MOST_REMEMBERED 24

QdAccessNote *
qd_access_note(QdTwin *twin, LLVMValueRef access)
{
	if (!qd_number_of(&twin->note_numbers, access))
	{
		qd_push(&twin->notes, (QdAccessNote){0});
		qd_give_number(&twin->note_numbers, access, (uint32_t) twin->notes.count);
	}
	return &twin->notes.items[qd_number_of(&twin->note_numbers, access) - 1];
}

/* The pointer that an address is a constant distance from. */
static LLVMValueRef
anchor_of(LLVMValueRef address)
{
	for (; LLVMIsAGetElementPtrInst(address); address = LLVMGetOperand(address, 0))
		for (int i = 1; i < LLVMGetNumOperands(address); i++)
			if (!LLVMIsAConstant(LLVMGetOperand(address, i)))
				return address;
	return address;
}

static bool
stays_in(const QdTwin *twin, const QdIrLoop *loop, LLVMValueRef load)
{
	for (size_t i = 0; i < loop->writes.count; i++)
		if (qd_may_change(twin, loop->writes.items[i], load))
			return false;
	return true;
}

/* The outermost loop whose iterations all load this one place, and none changes it; or NULL. */
static const QdIrLoop *
steady_loop(QdTwin *twin, LLVMValueRef load)
{
	const QdIrBlock *block = qd_block_of(&twin->forest, load);
	const QdIrBlock *source = qd_block_of(&twin->forest, anchor_of(LLVMGetOperand(load, 0)));
	const QdIrLoop *found = NULL;

	for (const QdIrLoop *loop = block->loop; loop && loop->preheader; loop = loop->outer)
	{
		if (qd_loop_holds(loop, source) || !qd_dominates(block, loop->latch) ||
			!stays_in(twin, loop, load))
			break;
		found = loop;
		block = loop->preheader;
	}
	return found;
}

static bool
is_plain_read(QdTwin *twin, LLVMValueRef instruction)
{
	const QdAccessNote *note =
		LLVMIsALoadInst(instruction) ? qd_access_note(twin, instruction) : NULL;

	return note && !note->is_silent && note->update == QD_NO_UPDATE;
}

/*
 * Each element of a std::vector or of an allocatable array is reached through a pointer and bounds
 * that are loaded again. Those reads tell nothing new, and would be most of all.
 */
void
qd_note_repeated_reads(QdTwin *twin)
{
	LLVMValueRef remembered[MOST_REMEMBERED];
	size_t count = 0;

	for (size_t i = 0; i < twin->instructions.count; i++)
	{
		LLVMValueRef load = twin->instructions.items[i];
		bool is_repeated = false;

		if (!LLVMGetPreviousInstruction(load))
			count = 0;
		if (!is_plain_read(twin, load))
			continue;
		for (size_t k = 0; k < QD_MIN(count, MOST_REMEMBERED) && !is_repeated; k++)
			is_repeated = qd_is_same_value(twin, remembered[k], load);
		if (!is_repeated)
			remembered[count++ % MOST_REMEMBERED] = load;

		QdAccessNote *note = qd_access_note(twin, load);

		note->is_silent = is_repeated && !note->flags;
		note->read_before = steady_loop(twin, load);
	}
}

/* As QdLoopSite has it. */
static uint32_t
type_of_update(QdTwin *twin, LLVMValueRef value)
{
	LLVMTypeRef type = LLVMTypeOf(value);
	uint32_t bits = (uint32_t) LLVMSizeOfTypeInBits(twin->all->layout, type) / qd_lane_count(type);

	return 2 * bits + (qd_floating_lanes(value) > 0);
}

QdLoopSite
qd_noted_site(QdTwin *twin, QdLoopSiteKind kind, LLVMValueRef address, LLVMValueRef instruction)
{
	QdAccessNote note = *qd_access_note(twin, instruction);
	QdLoopSite site =
		qd_memory_site(twin, note.update ? QD_SITE_UPDATE : kind, address, instruction);

	/* "count[0]++" is a sum like that of any other element. */
	site.flags |= note.flags & ~(site.flags & QD_SITE_IS_ARRAY ? QD_SITE_STEPS : 0);
	site.loop = note.loop ? note.loop->site : 0;
	site.update = note.update;
	site.type = note.update ? type_of_update(twin, instruction) : 0;
	if (note.update == QD_UPDATE_ADD)
		site.flags |= QD_SITE_ADDS;
	return site;
}

static LLVMValueRef
size_of(QdTwin *twin, LLVMTypeRef type)
{
	return LLVMConstInt(twin->all->int64, LLVMStoreSizeOfType(twin->all->layout, type), false);
}

/* The address again, where the builder is. */
static LLVMValueRef
copy_address(QdTwin *twin, LLVMValueRef address)
{
	if (address == anchor_of(address))
		return address;

	LLVMValueRef copy = LLVMInstructionClone(address);

	LLVMSetOperand(copy, 0, copy_address(twin, LLVMGetOperand(address, 0)));
	LLVMInsertIntoBuilder(twin->all->builder, copy);
	return copy;
}

static void
hook_load(QdTwin *twin, LLVMValueRef load)
{
	QdAccessNote note = *qd_access_note(twin, load);
	LLVMValueRef address = LLVMGetOperand(load, 0);
	LLVMValueRef base = qd_base_of(address);

	if (note.is_silent || (LLVMIsAGlobalVariable(base) && LLVMIsGlobalConstant(base)))
		return;

	QdLoopSite site = qd_noted_site(twin, QD_SITE_READ, address, load);

	if (note.read_before)
	{
		qd_hook_before(twin, LLVMGetBasicBlockTerminator(note.read_before->preheader->ref));
		address = copy_address(twin, address);
	}
	qd_hook_access(twin, address, size_of(twin, LLVMTypeOf(load)), site);
}

static bool
is_load_from(LLVMValueRef part, const void *base)
{
	return LLVMIsALoadInst(part) && qd_base_of(LLVMGetOperand(part, 0)) == base;
}

static void
hook_store(QdTwin *twin, LLVMValueRef store)
{
	LLVMValueRef value = LLVMGetOperand(store, 0);
	LLVMValueRef address = LLVMGetOperand(store, 1);

	if (qd_access_note(twin, store)->is_silent)
		return;

	QdLoopSite site = qd_noted_site(twin, QD_SITE_WRITE, address, store);

	if (qd_is_sum_with(value, is_load_from, qd_base_of(address)))
		site.flags |= QD_SITE_ADDS;
	qd_hook_access(twin, address, size_of(twin, LLVMTypeOf(value)), site);
}

static void
hook_atomic(QdTwin *twin, LLVMValueRef atomic)
{
	LLVMValueRef address = LLVMGetOperand(atomic, 0);
	LLVMValueRef size = size_of(twin, LLVMTypeOf(LLVMGetOperand(atomic, 1)));
	QdLoopSite site = qd_memory_site(twin, QD_SITE_READ, address, atomic);

	if (LLVMIsAAtomicRMWInst(atomic) && !LLVMGetFirstUse(atomic) &&
		(LLVMGetAtomicRMWBinOp(atomic) == LLVMAtomicRMWBinOpAdd ||
		 LLVMGetAtomicRMWBinOp(atomic) == LLVMAtomicRMWBinOpSub))
		site.update = QD_UPDATE_ADD;
	else
		qd_hook_access(twin, address, size, site);
	site.type = site.update ? type_of_update(twin, atomic) : 0;
	site.kind = site.update ? QD_SITE_UPDATE : QD_SITE_WRITE;
	qd_hook_access(twin, address, size, site);
}

static bool
has_lifetime(LLVMValueRef variable)
{
	QD_EACH_USE_OF(use, variable)
		if (qd_calls_prefix(LLVMGetUser(use), "llvm.lifetime.start"))
			return true;
	return false;
}

LLVMValueRef
qd_variable_size(QdTwin *twin, LLVMValueRef variable)
{
	QdTwins *all = twin->all;
	bool is_local = LLVMIsAAllocaInst(variable) != NULL;
	LLVMTypeRef type = is_local ? LLVMGetAllocatedType(variable) : LLVMGlobalGetValueType(variable);
	LLVMValueRef each = LLVMConstInt(
		all->int64, LLVMTypeIsSized(type) ? LLVMABISizeOfType(all->layout, type) : 0, false);

	return is_local
			   ? LLVMBuildMul(all->builder, each, qd_as_word(twin, LLVMGetOperand(variable, 0)), "")
			   : each;
}

static void
hook_birth(QdTwin *twin, LLVMValueRef variable)
{
	QD_HOOK(twin, declare, qd_as_word(twin, variable), qd_variable_size(twin, variable));
}

/* It is volatile, since the hooks that read it are declared not to. */
static void
count_work(QdTwin *twin, uint64_t operations)
{
	QdTwins *all = twin->all;
	LLVMValueRef work = qd_hook_variable(twin, "qd_loops_work", all->int64);
	LLVMValueRef before = LLVMBuildLoad2(all->builder, all->int64, work, "");

	LLVMSetVolatile(before, true);
	LLVMSetVolatile(LLVMBuildStore(all->builder,
								   LLVMBuildAdd(all->builder, before,
												LLVMConstInt(all->int64, operations, false), ""),
								   work),
					true);
}

static void
hook_instruction(QdTwin *twin, LLVMValueRef instruction)
{
	qd_hook_before(twin, instruction);
	if (LLVMIsALoadInst(instruction))
		hook_load(twin, instruction);
	else if (LLVMIsAStoreInst(instruction))
		hook_store(twin, instruction);
	else if (LLVMIsAAtomicRMWInst(instruction) || LLVMIsAAtomicCmpXchgInst(instruction))
		hook_atomic(twin, instruction);
	else if (qd_calls_prefix(instruction, "llvm.lifetime.start"))
	{
		if (LLVMIsAAllocaInst(LLVMGetOperand(instruction, 1)))
			hook_birth(twin, LLVMGetOperand(instruction, 1));
	}
	else if (qd_is_call(instruction) || LLVMIsACallBrInst(instruction))
		qd_hook_call(twin, instruction);
	else if (LLVMIsAAllocaInst(instruction) && !has_lifetime(instruction))
	{
		qd_hook_before(twin, LLVMGetNextInstruction(instruction));
		hook_birth(twin, instruction);
	}
}

void
qd_hook_accesses(QdTwin *twin)
{
	uint64_t operations = 0;

	for (size_t i = 0; i < twin->instructions.count; i++)
	{
		LLVMValueRef instruction = twin->instructions.items[i];

		hook_instruction(twin, instruction);
		operations += qd_operations_of(instruction);
		if (operations > 0 && LLVMIsATerminatorInst(instruction))
		{
			qd_hook_before(twin, instruction);
			count_work(twin, operations);
			operations = 0;
		}
	}
}
