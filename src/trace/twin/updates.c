/*
 * Finds updates, such as s += x. It starts from the old value, which is a load or a register of a
 * loop's header, and gathers the running values: all that is computed from it. It is an update if
 * each of those is one operation away from one other, always the same operation, and if they go
 * nowhere but back to where the old value came from. In
 *
 *     s0 = phi(start, s2)
 *     if (x > 0) s1 = s0 + x
 *     s2 = phi(s0, s1)
 *
 * they are s0, s1 and s2. A comparison may read one only to choose the greater or the lesser.
 */
#include "trace/twin/parts.h"

#define MOST_IN_MEMORY 24
#define MOST_IN_REGISTERS 2000

/* A phi or a select that gives either a running value or the one that it was compared with. */
typedef struct Choice
{
	LLVMValueRef result;
	LLVMBasicBlockRef from; /* whence a phi gets the other one */
	LLVMValueRef other;
} Choice;

typedef struct Web
{
	QdTwin *twin;
	const QdIrLoop *loop;
	LLVMValueRef load; /* NULL if it starts from a register */
	QdIrValues values;
	QD_VECTOR(Choice) choices;
	LLVMValueRef store;
	QdUpdate update;
	bool is_start_used_after;
	bool is_truncated;
	bool has_order[2]; /* as unsigned, and as signed */
	bool is_tested;    /* for being 0 */
	bool is_boolean;   /* so that & and | are logical too */
} Web;

/* The blocks that run only if a branch goes one way. */
typedef struct Arm
{
	LLVMBasicBlockRef last; /* before the join */
	const QdIrBlock *join;
	LLVMValueRef write; /* the one that it has, or NULL */
	bool has_more_writes;
} Arm;

static bool
settle(Web *web, QdUpdate update)
{
	if (web->update == QD_NO_UPDATE)
		web->update = update;
	return web->update == update;
}

static void
add_value(Web *web, LLVMValueRef value)
{
	if (!qd_has_value(&web->values, value))
		qd_push(&web->values, value);
}

static bool
widens(LLVMValueRef value)
{
	return LLVMIsAFPExtInst(value) || LLVMIsASExtInst(value) || LLVMIsAZExtInst(value);
}

static LLVMValueRef
unwidened(LLVMValueRef value)
{
	return widens(value) ? LLVMGetOperand(value, 0) : value;
}

static bool
is_same_number(Web *web, LLVMValueRef a, LLVMValueRef b)
{
	return qd_is_same_value(web->twin, unwidened(a), unwidened(b));
}

static bool
accept_store(Web *web, LLVMValueRef store)
{
	if (!web->load || !LLVMIsAStoreInst(store) || (web->store && web->store != store) ||
		LLVMTypeOf(LLVMGetOperand(store, 0)) != LLVMTypeOf(web->load) ||
		qd_block_of(&web->twin->forest, store)->loop != web->loop ||
		!qd_is_same_value(web->twin, LLVMGetOperand(store, 1), LLVMGetOperand(web->load, 0)))
		return false;
	web->store = store;
	return true;
}

static Arm
follow_arm(Web *web, LLVMValueRef branch, unsigned side)
{
	Arm arm = {.last = LLVMGetInstructionParent(branch),
			   .join = qd_ir_block(&web->twin->forest, LLVMGetSuccessor(branch, side))};

	while (arm.join->predecessors.count == 1)
	{
		LLVMValueRef end = LLVMGetBasicBlockTerminator(arm.join->ref);

		if (!LLVMIsABranchInst(end) || LLVMIsConditional(end))
			break;
		QD_EACH_IN_BLOCK(instruction, arm.join->ref)
			if (qd_may_write(instruction))
			{
				arm.has_more_writes |= arm.write != NULL;
				arm.write = instruction;
			}
		arm.last = arm.join->ref;
		arm.join = qd_ir_block(&web->twin->forest, LLVMGetSuccessor(end, 0));
	}
	return arm;
}

/* False unless they join, and leave at most one phi different, which it gives. */
static bool
join_arms(const Arm arms[2], LLVMValueRef *differing)
{
	*differing = NULL;
	if (arms[0].join != arms[1].join || arms[0].has_more_writes || arms[1].has_more_writes)
		return false;
	for (LLVMValueRef phi = LLVMGetFirstInstruction(arms[0].join->ref); LLVMIsAPHINode(phi);
		 phi = LLVMGetNextInstruction(phi))
		if (qd_incoming_from(phi, arms[0].last) != qd_incoming_from(phi, arms[1].last))
		{
			if (*differing)
				return false;
			*differing = phi;
		}
	return true;
}

/* 1 if it holds when its first operand is the greater, -1 for the lesser, and else 0. */
static int
direction_of(LLVMValueRef comparison)
{
	if (LLVMIsAICmpInst(comparison))
	{
		LLVMIntPredicate test = LLVMGetICmpPredicate(comparison);

		if (test == LLVMIntEQ || test == LLVMIntNE)
			return 0;
		return test == LLVMIntSGT || test == LLVMIntSGE || test == LLVMIntUGT || test == LLVMIntUGE
				   ? 1
				   : -1;
	}

	LLVMRealPredicate test = LLVMGetFCmpPredicate(comparison);

	return (test == LLVMRealOGT || test == LLVMRealOGE || test == LLVMRealUGT ||
			test == LLVMRealUGE) -
		   (test == LLVMRealOLT || test == LLVMRealOLE || test == LLVMRealULT ||
			test == LLVMRealULE);
}

/* The comparison of a running value, as it was taken apart. */
typedef struct Contest
{
	LLVMValueRef running;
	LLVMValueRef other;
	bool is_other_greater; /* if it holds */
} Contest;

/* Side 0 is the one that is taken if the comparison holds. */
static bool
settle_side(Web *web, Contest contest, unsigned side_of_other)
{
	return settle(web,
				  contest.is_other_greater == (side_of_other == 0) ? QD_UPDATE_MAX : QD_UPDATE_MIN);
}

static bool
accept_choice(Web *web, Contest contest, LLVMValueRef result, const LLVMValueRef values[2],
			  const Arm *arms)
{
	for (unsigned side = 0; side < 2; side++)
		if (is_same_number(web, values[side], contest.other) &&
			is_same_number(web, values[!side], contest.running))
		{
			qd_push(&web->choices, (Choice){.result = result,
											.from = arms ? arms[side].last : NULL,
											.other = contest.other});

			/* From memory, the arm loads the old value again. */
			add_value(web, unwidened(values[!side]));
			add_value(web, result);
			return settle_side(web, contest, side);
		}
	return false;
}

static bool
accept_branch(Web *web, Contest contest, LLVMValueRef branch)
{
	Arm arms[2] = {follow_arm(web, branch, 0), follow_arm(web, branch, 1)};
	LLVMValueRef phi;

	if (!join_arms(arms, &phi))
		return false;
	if (phi)
		return !arms[0].write && !arms[1].write &&
			   accept_choice(web, contest, phi,
							 (LLVMValueRef[]){qd_incoming_from(phi, arms[0].last),
											  qd_incoming_from(phi, arms[1].last)},
							 arms);

	unsigned side = arms[0].write == NULL;

	qd_push(&web->choices, (Choice){.other = contest.other});
	return arms[side].write && !arms[!side].write && unwidened(contest.running) == web->load &&
		   accept_store(web, arms[side].write) &&
		   is_same_number(web, LLVMGetOperand(web->store, 0), contest.other) &&
		   settle_side(web, contest, side);
}

static bool
accept_comparison(Web *web, LLVMValueRef running, LLVMValueRef comparison)
{
	bool is_first = LLVMGetOperand(comparison, 0) == running;
	Contest contest = {.running = running,
					   .other = LLVMGetOperand(comparison, is_first),
					   .is_other_greater = (direction_of(comparison) > 0) != is_first};

	/* The signed predicates come last. */
	if (LLVMIsAICmpInst(comparison))
		web->has_order[LLVMGetICmpPredicate(comparison) >= LLVMIntSGT] = true;
	QD_EACH_USE_OF(use, comparison)
	{
		LLVMValueRef user = LLVMGetUser(use);

		if (LLVMIsASelectInst(user)
				? !accept_choice(web, contest, user,
								 (LLVMValueRef[]){LLVMGetOperand(user, 1), LLVMGetOperand(user, 2)},
								 NULL)
				: !LLVMIsABranchInst(user) || !accept_branch(web, contest, user))
			return false;
	}
	return true;
}

static bool
is_truth(LLVMValueRef value)
{
	return LLVMGetTypeKind(LLVMTypeOf(value)) == LLVMIntegerTypeKind &&
		   LLVMGetIntTypeWidth(LLVMTypeOf(value)) == 1;
}

/* In "ok && test", a branch on the running value skips a test that changes nothing. */
static bool
accept_shortcut(Web *web, LLVMValueRef branch)
{
	Arm arms[2] = {follow_arm(web, branch, 0), follow_arm(web, branch, 1)};
	LLVMValueRef phi;

	if (!join_arms(arms, &phi) || !phi || !is_truth(phi) || arms[0].write || arms[1].write)
		return false;
	for (unsigned side = 0; side < 2; side++)
	{
		LLVMValueRef known = qd_incoming_from(phi, arms[side].last);

		if (!LLVMIsAConstantInt(known) || LLVMIsNull(known) != (side == 1))
			continue;
		for (unsigned each = 0; each < 2; each++)
			qd_push(&web->choices, (Choice){.result = phi,
											.from = arms[each].last,
											.other = qd_incoming_from(phi, arms[each].last)});
		add_value(web, phi);
		return settle(web, side == 1 ? QD_UPDATE_AND : QD_UPDATE_OR);
	}
	return false;
}

static QdUpdate
update_of_call(LLVMValueRef call)
{
	static const struct
	{
		const char *prefix;
		QdUpdate update;
	} calls[] = {{"llvm.fmuladd.", QD_UPDATE_ADD}, {"llvm.fma.", QD_UPDATE_ADD},
				 {"llvm.minnum.", QD_UPDATE_MIN},  {"llvm.maxnum.", QD_UPDATE_MAX},
				 {"llvm.smin.", QD_UPDATE_MIN},    {"llvm.smax.", QD_UPDATE_MAX},
				 {"llvm.umin.", QD_UPDATE_MIN},    {"llvm.umax.", QD_UPDATE_MAX},
				 {"fmin", QD_UPDATE_MIN},          {"fmax", QD_UPDATE_MAX}};

	for (size_t i = 0; i < QD_LENGTH(calls); i++)
		if (qd_calls_prefix(call, calls[i].prefix) && qd_is_pure(call) &&
			!qd_calls_prefix(call, "fmaxmag") && !qd_calls_prefix(call, "fminmag"))
			return calls[i].update;
	return QD_NO_UPDATE;
}

/* What the instruction does to its operand at this position, if that is an update. */
static QdUpdate
update_of(LLVMValueRef instruction, int position)
{
	switch (qd_opcode_of(instruction))
	{
		case LLVMAdd:
		case LLVMFAdd:
			return is_truth(instruction) ? QD_NO_UPDATE : QD_UPDATE_ADD;
		case LLVMSub:
		case LLVMFSub:
			return position == 0 ? QD_UPDATE_ADD : QD_NO_UPDATE;
		case LLVMMul:
		case LLVMFMul:
			return QD_UPDATE_MULTIPLY;
		case LLVMAnd:
			return is_truth(instruction) ? QD_UPDATE_AND : QD_UPDATE_BIT_AND;
		case LLVMOr:
			return is_truth(instruction) ? QD_UPDATE_OR : QD_UPDATE_BIT_OR;
		case LLVMXor:
			return QD_UPDATE_BIT_XOR;
		case LLVMCall:
			return update_of_call(instruction) == QD_UPDATE_ADD && position != 2
					   ? QD_NO_UPDATE
					   : update_of_call(instruction);
		default:
			return QD_NO_UPDATE;
	}
}

static uint64_t
bits_of(const Web *web, LLVMValueRef value)
{
	return LLVMSizeOfTypeInBits(web->twin->all->layout, LLVMTypeOf(value));
}

/* Whether the instruction may take a running value at this position, and be one itself. */
static bool
passes_on(Web *web, LLVMValueRef user, int position)
{
	switch (qd_opcode_of(user))
	{
		case LLVMPHI:
			return !web->load || !qd_is_header(qd_block_of(&web->twin->forest, user));
		case LLVMSelect:
			return position > 0;
		case LLVMICmp:
			web->is_tested = true;
			return LLVMGetICmpPredicate(user) == LLVMIntNE &&
				   LLVMIsAConstantInt(LLVMGetOperand(user, 1)) &&
				   LLVMIsNull(LLVMGetOperand(user, 1));
		case LLVMTrunc:
		case LLVMFPTrunc:
			web->is_tested |= is_truth(user);
			web->is_boolean |= is_truth(user) && bits_of(web, web->values.items[0]) == 8;
			web->is_truncated |= LLVMIsATruncInst(user) != NULL;
			return is_truth(user) || bits_of(web, user) >= bits_of(web, web->values.items[0]);
		default:
			return widens(user) || (update_of(user, position) != QD_NO_UPDATE &&
									settle(web, update_of(user, position)));
	}
}

static bool
accept_use(Web *web, LLVMValueRef running, LLVMUseRef use)
{
	LLVMValueRef user = LLVMGetUser(use);
	const QdIrBlock *block = qd_block_of(&web->twin->forest, user);
	LLVMValueRef start = web->values.items[0];
	int position = 0;

	if (!block || user == start)
		return true;
	if (!web->load && !qd_loop_holds(web->loop, block))
	{
		web->is_start_used_after |= running == start;
		return running == start || running == qd_incoming_from(start, web->loop->latch->ref);
	}
	if (web->load ? block->loop != web->loop : block == web->loop->header && LLVMIsAPHINode(user))
		return false;
	while (LLVMGetOperandUse(user, position) != use)
		position++;
	if (LLVMIsAStoreInst(user))
		return position == 0 && accept_store(web, user);
	if (LLVMIsABranchInst(user))
		return accept_shortcut(web, user);
	if (LLVMIsACmpInst(user) && direction_of(user) != 0)
		return accept_comparison(web, running, user);
	add_value(web, user);
	return passes_on(web, user, position);
}

static bool
is_chosen(const Web *web, LLVMValueRef result, LLVMBasicBlockRef from)
{
	for (size_t i = 0; i < web->choices.count; i++)
		if (web->choices.items[i].result == result && web->choices.items[i].from == from)
			return true;
	return false;
}

/* In "test && ok" it is a constant that the phi gives instead of the running value. */
static bool
is_running_phi(Web *web, LLVMValueRef phi)
{
	for (unsigned i = 0; i < LLVMCountIncoming(phi); i++)
	{
		LLVMValueRef value = LLVMGetIncomingValue(phi, i);

		if (!qd_has_value(&web->values, value) &&
			!is_chosen(web, phi, LLVMGetIncomingBlock(phi, i)) &&
			!(is_truth(phi) && LLVMIsAConstantInt(value) &&
			  settle(web, LLVMIsNull(value) ? QD_UPDATE_AND : QD_UPDATE_OR)))
			return false;
	}
	return true;
}

/* Whether the value has the old one in it exactly once, whichever way the run goes. */
static bool
is_running(Web *web, LLVMValueRef value)
{
	int count = 0;

	if (LLVMIsAPHINode(value))
		return is_running_phi(web, value);
	if (LLVMIsALoadInst(value))
		return web->load != NULL;
	for (int i = 0; i < LLVMGetNumOperands(value); i++)
		count += qd_has_value(&web->values, LLVMGetOperand(value, i));
	return count == (LLVMIsASelectInst(value) && !is_chosen(web, value, NULL) ? 2 : 1);
}

static bool
gather(Web *web)
{
	for (size_t i = 0; i < web->values.count; i++)
	{
		if (web->values.count > (web->load ? MOST_IN_MEMORY : MOST_IN_REGISTERS))
			return false;
		QD_EACH_USE_OF(use, web->values.items[i])
			if (!accept_use(web, web->values.items[i], use))
				return false;
	}
	for (size_t i = 1; i < web->values.count; i++)
		if (!is_running(web, web->values.items[i]))
			return false;
	for (size_t i = 0; i < web->choices.count; i++)
		if (qd_has_value(&web->values, web->choices.items[i].other))
			return false;
	if (web->update == QD_UPDATE_AND || web->update == QD_UPDATE_OR ||
		(web->is_boolean && (web->update == QD_UPDATE_BIT_AND || web->update == QD_UPDATE_BIT_OR)))
		return true;
	return !web->is_tested && !(web->has_order[0] && web->has_order[1]) &&
		   !(web->is_truncated && (web->update == QD_UPDATE_MIN || web->update == QD_UPDATE_MAX));
}

static void
free_web(Web *web)
{
	qd_free(web->values.items);
	qd_free(web->choices.items);
}

/* In "do { t = s; s += x; } while (...)", what t keeps is not the whole sum. */
static bool
leaves_running_value(Web *web)
{
	for (size_t i = 1; web->is_start_used_after && web->loop->test && i < web->values.count; i++)
		if (qd_block_of(&web->twin->forest, web->values.items[i]) <= web->loop->test)
			return true;
	return false;
}

QdUpdate
qd_register_update(QdTwin *twin, const QdIrLoop *loop, LLVMValueRef phi)
{
	Web web = {.twin = twin, .loop = loop};

	add_value(&web, phi);

	bool is_update = gather(&web) && !leaves_running_value(&web) &&
					 qd_has_value(&web.values, qd_incoming_from(phi, loop->latch->ref));

	free_web(&web);
	return is_update ? web.update : QD_NO_UPDATE;
}

/* The first load stands for the whole update. */
void
qd_note_memory_update(QdTwin *twin, LLVMValueRef load)
{
	Web web = {.twin = twin, .loop = qd_block_of(&twin->forest, load)->loop, .load = load};

	if (qd_access_note(twin, load)->is_silent || qd_is_ir_pointer(load))
		return;
	add_value(&web, load);
	if (gather(&web) && web.store && web.update != QD_NO_UPDATE)
	{
		qd_access_note(twin, load)->update = web.update;
		qd_access_note(twin, web.store)->is_silent = true;
		for (size_t i = 1; i < web.values.count; i++)
			if (LLVMIsALoadInst(web.values.items[i]))
				qd_access_note(twin, web.values.items[i])->is_silent = true;
	}
	free_web(&web);
}
