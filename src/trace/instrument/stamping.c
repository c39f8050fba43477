#include "trace/instrument/stamping.h"

#include "trace/instrument/bodies.h"
#include "trace/instrument/operations.h"

#define HALF_BITS 32

LLVMValueRef
qd_stamp_of(QdStamping *stamping, LLVMValueRef value, unsigned cell)
{
	LLVMValueRef *stamps = *qd_ir_slot(&stamping->stamps, value);

	return stamps && cell < qd_cells_of(LLVMTypeOf(value))->count ? stamps[cell] : qd_ir.no_stamp;
}

LLVMValueRef *
qd_new_stamps(QdStamping *stamping, LLVMValueRef value)
{
	unsigned count = QD_MAX(qd_cells_of(LLVMTypeOf(value))->count, 1);
	LLVMValueRef *stamps = QD_NEW(LLVMValueRef, count);

	for (unsigned i = 0; i < count; i++)
		stamps[i] = qd_ir.no_stamp;
	*qd_ir_slot(&stamping->stamps, value) = (void *) stamps;
	return stamps;
}

LLVMValueRef
qd_build_later(LLVMValueRef a, LLVMValueRef b)
{
	if (a == qd_ir.no_stamp || a == b)
		return b;
	if (b == qd_ir.no_stamp)
		return a;
	return LLVMBuildSelect(qd_ir.builder, LLVMBuildFCmp(qd_ir.builder, LLVMRealOGT, a, b, ""), a, b,
						   "");
}

static unsigned
cell_count(LLVMValueRef value)
{
	return qd_cells_of(LLVMTypeOf(value))->count;
}

static unsigned
cells_in_lane(LLVMValueRef value)
{
	return cell_count(value) / qd_lane_count(LLVMTypeOf(value));
}

LLVMValueRef
qd_stamp_of_lane(QdStamping *stamping, LLVMValueRef value, unsigned lane)
{
	return qd_stamp_of(stamping, value,
					   qd_lane_count(LLVMTypeOf(value)) > 1 ? lane * cells_in_lane(value) : 0);
}

void
qd_stamp_by_lane(QdStamping *stamping, LLVMValueRef instruction, unsigned operand_count)
{
	LLVMValueRef *stamps = qd_new_stamps(stamping, instruction);
	unsigned step = cells_in_lane(instruction);

	for (unsigned cell = 0; cell < cell_count(instruction); cell += step)
		for (unsigned i = 0; i < operand_count; i++)
			stamps[cell] = qd_build_later(
				stamps[cell],
				qd_stamp_of_lane(stamping, LLVMGetOperand(instruction, i), cell / step));
}

/* Gives a run of the instruction's cells the stamps of a run of the source's. */
static void
copy_stamps(QdStamping *stamping, LLVMValueRef *to, LLVMValueRef source, unsigned first,
			unsigned count)
{
	for (unsigned i = 0; i < count; i++)
		to[i] = qd_stamp_of(stamping, source, first + i);
}

/* The same bytes as another type, or moved by whole cells: a cell takes the stamp of the one there.
 */
static void
stamp_moved_bytes(QdStamping *stamping, LLVMValueRef instruction, int64_t shift)
{
	LLVMValueRef source = LLVMGetOperand(instruction, 0);
	const QdStampCells *from = qd_cells_of(LLVMTypeOf(source));
	const QdStampCells *to = qd_cells_of(LLVMTypeOf(instruction));
	LLVMValueRef *stamps = qd_new_stamps(stamping, instruction);

	for (unsigned i = 0; i < to->count; i++)
		for (unsigned k = 0; k < from->count; k++)
			if (from->items[k].offset + shift == to->items[i].offset)
				stamps[i] = qd_stamp_of(stamping, source, k);
}

/* A shift by half a long integer packs or unpacks two numbers, and any other is arithmetic. */
static void
stamp_shift(QdStamping *stamping, LLVMValueRef shift)
{
	LLVMValueRef amount = LLVMIsAConstantInt(LLVMGetOperand(shift, 1));
	int64_t bits = amount && cell_count(shift) > 1 ? LLVMConstIntGetSExtValue(amount) : 1;
	LLVMOpcode opcode = LLVMGetInstructionOpcode(shift);

	if (bits % HALF_BITS == 0)
		stamp_moved_bytes(stamping, shift, (opcode == LLVMShl ? bits : -bits) / 8);
	else
		qd_stamp_by_lane(stamping, shift, 2);
}

/* Bitwise operations keep cells apart. A mask that clears all of one leaves it on level 0. */
static void
stamp_bitwise(QdStamping *stamping, LLVMValueRef instruction)
{
	LLVMValueRef *stamps = qd_new_stamps(stamping, instruction);
	LLVMValueRef second = LLVMGetOperand(instruction, 1);
	bool is_mask = LLVMGetInstructionOpcode(instruction) == LLVMAnd && LLVMIsAConstantInt(second) &&
				   LLVMTypeOf(second) == LLVMInt64Type();

	for (unsigned i = 0; i < cell_count(instruction); i++)
		if (!is_mask || LLVMConstIntGetZExtValue(second) != (uint64_t) UINT32_MAX
																<< (i == 0 ? HALF_BITS : 0))
			stamps[i] = qd_build_later(qd_stamp_of(stamping, LLVMGetOperand(instruction, 0), i),
									   qd_stamp_of(stamping, second, i));
}

static LLVMValueRef
build_choice(LLVMValueRef condition, LLVMValueRef a, LLVMValueRef b)
{
	return a == b ? a : LLVMBuildSelect(qd_ir.builder, condition, a, b, "");
}

/* The arm that is chosen gives its stamp, and the condition does not. */
static void
stamp_select(QdStamping *stamping, LLVMValueRef select)
{
	LLVMValueRef *stamps = qd_new_stamps(stamping, select);
	LLVMValueRef condition = LLVMGetOperand(select, 0);
	bool is_by_lane = LLVMGetTypeKind(LLVMTypeOf(condition)) == LLVMVectorTypeKind;

	for (unsigned i = 0; i < cell_count(select); i++)
		stamps[i] = build_choice(
			is_by_lane ? LLVMBuildExtractElement(qd_ir.builder, condition,
												 qd_int32(i / cells_in_lane(select)), "")
					   : condition,
			qd_stamp_of(stamping, LLVMGetOperand(select, 1), i),
			qd_stamp_of(stamping, LLVMGetOperand(select, 2), i));
}

/* For extractelement and insertelement, whose index need not be a constant. */
static void
stamp_element(QdStamping *stamping, LLVMValueRef instruction)
{
	LLVMValueRef *stamps = qd_new_stamps(stamping, instruction);
	LLVMValueRef vector = LLVMGetOperand(instruction, 0);
	LLVMValueRef index = LLVMGetOperand(instruction, LLVMGetNumOperands(instruction) - 1);
	unsigned step = cells_in_lane(vector);

	for (unsigned i = 0; i < cell_count(vector); i++)
	{
		LLVMValueRef stamp = qd_stamp_of(stamping, vector, i);
		LLVMValueRef is_lane = LLVMBuildICmp(qd_ir.builder, LLVMIntEQ, index,
											 LLVMConstInt(LLVMTypeOf(index), i / step, false), "");

		if (LLVMIsAExtractElementInst(instruction))
			stamps[i % step] = build_choice(is_lane, stamp, stamps[i % step]);
		else
			stamps[i] = build_choice(
				is_lane, qd_stamp_of(stamping, LLVMGetOperand(instruction, 1), i % step), stamp);
	}
}

static void
stamp_shuffle(QdStamping *stamping, LLVMValueRef shuffle)
{
	LLVMValueRef *stamps = qd_new_stamps(stamping, shuffle);
	int lanes = (int) qd_lane_count(LLVMTypeOf(LLVMGetOperand(shuffle, 0)));
	unsigned step = cells_in_lane(shuffle);

	for (unsigned i = 0; i < cell_count(shuffle); i += step)
	{
		int lane = LLVMGetMaskValue(shuffle, i / step);

		if (lane != LLVMGetUndefMaskElem())
			copy_stamps(stamping, stamps + i, LLVMGetOperand(shuffle, lane / lanes),
						lane % lanes * step, step);
	}
}

/* For extractvalue and insertvalue. */
static void
stamp_member(QdStamping *stamping, LLVMValueRef instruction)
{
	LLVMValueRef *stamps = qd_new_stamps(stamping, instruction);
	LLVMValueRef whole = LLVMGetOperand(instruction, 0);
	unsigned first = qd_first_cell_of_member(instruction);

	if (LLVMIsAExtractValueInst(instruction))
		copy_stamps(stamping, stamps, whole, first, cell_count(instruction));
	else if (cell_count(whole) > 0)
	{
		LLVMValueRef member = LLVMGetOperand(instruction, 1);

		copy_stamps(stamping, stamps, whole, 0, cell_count(whole));
		copy_stamps(stamping, stamps + first, member, 0, cell_count(member));
	}
}

/* An instruction that only computes from its operands, and costs nothing. */
static void
stamp_pure(QdStamping *stamping, LLVMValueRef instruction)
{
	bool is_vector = qd_lane_count(LLVMTypeOf(instruction)) > 1;

	switch (LLVMGetInstructionOpcode(instruction))
	{
		case LLVMBitCast:
		case LLVMFreeze:
			return stamp_moved_bytes(stamping, instruction, 0);
		case LLVMTrunc:
		case LLVMZExt:
			return is_vector ? qd_stamp_by_lane(stamping, instruction, 1)
							 : stamp_moved_bytes(stamping, instruction, 0);
		case LLVMShl:
		case LLVMLShr:
		case LLVMAShr:
			return stamp_shift(stamping, instruction);
		case LLVMAnd:
		case LLVMOr:
		case LLVMXor:
			return stamp_bitwise(stamping, instruction);
		case LLVMSelect:
			return stamp_select(stamping, instruction);
		case LLVMExtractElement:
		case LLVMInsertElement:
			return stamp_element(stamping, instruction);
		case LLVMShuffleVector:
			return stamp_shuffle(stamping, instruction);
		case LLVMExtractValue:
		case LLVMInsertValue:
			return stamp_member(stamping, instruction);
		default:
			return qd_stamp_by_lane(stamping, instruction, LLVMGetNumOperands(instruction));
	}
}

/* Whether the variable's life has marked beginnings, at which it is cleared instead. */
static bool
has_lifetime(LLVMValueRef variable)
{
	for (LLVMUseRef use = LLVMGetFirstUse(variable); use; use = LLVMGetNextUse(use))
		if (qd_starts_with(qd_callee_name(LLVMGetUser(use)), "llvm.lifetime.start"))
			return true;
	return false;
}

static void
stamp_instruction(QdStamping *stamping, LLVMValueRef instruction)
{
	qd_build_before(instruction);
	if (qd_hidden_operation(instruction))
		qd_stamp_operation(stamping, instruction);
	else if (qd_is_call(instruction))
		qd_stamp_call(stamping, instruction);
	else if (LLVMIsAReturnInst(instruction))
		qd_stamp_return(stamping, instruction);
	else if (LLVMIsALoadInst(instruction))
		qd_stamp_load(stamping, instruction);
	else if (LLVMIsAStoreInst(instruction))
		qd_stamp_store(stamping, instruction);
	else if (LLVMIsAAtomicRMWInst(instruction) || LLVMIsAAtomicCmpXchgInst(instruction))
		qd_stamp_exchange(stamping, instruction);
	else if (LLVMIsAAllocaInst(instruction))
	{
		qd_build_after(instruction, stamping->body);
		if (!has_lifetime(instruction))
			qd_clear_variable(stamping, instruction);
	}
	else if (cell_count(instruction) > 0 && !LLVMIsAPHINode(instruction) &&
			 !LLVMIsALandingPadInst(instruction))
		stamp_pure(stamping, instruction);
}

/* The instructions that can be reached, each after those whose values it uses, but for phis. */
static QdIrValues
in_reverse_postorder(LLVMValueRef body)
{
	typedef struct Visit
	{
		LLVMBasicBlockRef block;
		unsigned next_successor;
	} Visit;

	QD_VECTOR(Visit) stack = {0};
	QD_VECTOR(LLVMBasicBlockRef) postorder = {0};
	QdKeySet seen = {0};
	QdIrValues instructions = {0};

	qd_push(&stack, (Visit){LLVMGetEntryBasicBlock(body), 0});
	while (stack.count > 0)
	{
		Visit *visit = qd_top(&stack);
		LLVMValueRef terminator = LLVMGetBasicBlockTerminator(visit->block);

		if (visit->next_successor == LLVMGetNumSuccessors(terminator))
		{
			qd_push(&postorder, qd_pop(&stack).block);
			continue;
		}

		LLVMBasicBlockRef successor = LLVMGetSuccessor(terminator, visit->next_successor++);

		if (qd_first_visit(&seen, (void *) &successor, sizeof(LLVMBasicBlockRef)))
			qd_push(&stack, (Visit){successor, 0});
	}
	while (postorder.count > 0)
		for (LLVMValueRef each = LLVMGetFirstInstruction(qd_pop(&postorder)); each;
			 each = LLVMGetNextInstruction(each))
			qd_push(&instructions, each);
	return instructions;
}

/* Whether the value may be above level 0, given those that are known to be so far. */
static bool
may_have_stamp(QdIrMap *stamped, LLVMValueRef instruction)
{
	if (cell_count(instruction) == 0 || LLVMIsAAllocaInst(instruction))
		return false;
	if (qd_is_call(instruction) ||
		(LLVMIsALoadInst(instruction) && LLVMTypeOf(instruction) != qd_ir.pointer))
		return true;
	for (int i = 0; i < LLVMGetNumOperands(instruction); i++)
		if (LLVMIsAArgument(LLVMGetOperand(instruction, i)) ||
			*qd_ir_slot(stamped, LLVMGetOperand(instruction, i)))
			return true;
	return false;
}

/* The phis that need stamps. Leaving out the rest keeps loop counters from costing anything. */
static QdIrValues
stamped_phis(const QdIrValues *instructions)
{
	QdIrMap stamped = {0};
	QdIrValues phis = {0};

	for (bool has_grown = true; has_grown;)
	{
		has_grown = false;
		for (size_t i = 0; i < instructions->count; i++)
		{
			LLVMValueRef instruction = instructions->items[i];

			if (*qd_ir_slot(&stamped, instruction) || !may_have_stamp(&stamped, instruction))
				continue;
			*qd_ir_slot(&stamped, instruction) = instruction;
			has_grown = true;
			if (LLVMIsAPHINode(instruction))
				qd_push(&phis, instruction);
		}
	}
	return phis;
}

/* An invoke's result has its stamps only after the phis of the next block, so that may have none.
 */
static void
drop_trivial_phis(LLVMValueRef body)
{
	QdIrValues instructions = qd_instructions_of(body);

	for (size_t i = 0; i < instructions.count; i++)
		if (LLVMIsAPHINode(instructions.items[i]) && LLVMCountIncoming(instructions.items[i]) == 1)
		{
			LLVMReplaceAllUsesWith(instructions.items[i],
								   LLVMGetIncomingValue(instructions.items[i], 0));
			LLVMInstructionEraseFromParent(instructions.items[i]);
		}
}

static void
open_phi(QdStamping *stamping, LLVMValueRef phi)
{
	LLVMValueRef *stamps = qd_new_stamps(stamping, phi);

	qd_build_before(phi);
	for (unsigned i = 0; i < cell_count(phi); i++)
		stamps[i] = LLVMBuildPhi(qd_ir.builder, qd_ir.stamp, "");
}

static void
close_phi(QdStamping *stamping, LLVMValueRef phi)
{
	for (unsigned i = 0; i < cell_count(phi); i++)
		for (unsigned edge = 0; edge < LLVMCountIncoming(phi); edge++)
		{
			LLVMValueRef stamp = qd_stamp_of(stamping, LLVMGetIncomingValue(phi, edge), i);
			LLVMBasicBlockRef block = LLVMGetIncomingBlock(phi, edge);

			LLVMAddIncoming(qd_stamp_of(stamping, phi, i), &stamp, &block, 1);
		}
}

void
qd_stamp_body(LLVMValueRef body, QdHookNames *hooks)
{
	QdStamping stamping = {.body = body, .hooks = hooks};

	drop_trivial_phis(body);
	qd_gather_variables(LLVMGetEntryBasicBlock(body), LLVMGetEntryBasicBlock(body));

	QdIrValues instructions = in_reverse_postorder(body);
	QdIrValues phis = stamped_phis(&instructions);

	qd_receive_arguments(&stamping);
	for (size_t i = 0; i < phis.count; i++)
		open_phi(&stamping, phis.items[i]);
	for (size_t i = 0; i < instructions.count; i++)
		stamp_instruction(&stamping, instructions.items[i]);
	for (size_t i = 0; i < phis.count; i++)
		close_phi(&stamping, phis.items[i]);

	instructions = qd_instructions_of(body);
	for (size_t i = 0; i < instructions.count; i++)
		if (qd_hidden_operation(instructions.items[i]))
			qd_restore_operation(instructions.items[i]);
}
