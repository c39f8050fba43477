/* Dominators by Cooper, Harvey and Kennedy's iteration over the blocks in reverse postorder. */
#include "trace/twin/forest.h"

typedef struct Visit
{
	LLVMBasicBlockRef block;
	unsigned next; /* successor */
} Visit;

QdIrBlock *
qd_ir_block(QdForest *forest, LLVMBasicBlockRef block)
{
	uint32_t number = qd_number_of(&forest->positions, block);

	return number ? &forest->blocks.items[number - 1] : NULL;
}

QdIrBlock *
qd_block_of(QdForest *forest, LLVMValueRef value)
{
	return LLVMIsAInstruction(value) ? qd_ir_block(forest, LLVMGetInstructionParent(value)) : NULL;
}

static void
list_in_postorder(QdForest *forest, LLVMValueRef function)
{
	QD_VECTOR(Visit) stack = {0};

	qd_push(&stack, (Visit){.block = LLVMGetEntryBasicBlock(function)});
	while (stack.count > 0)
	{
		Visit *visit = qd_top(&stack);
		LLVMValueRef end = LLVMGetBasicBlockTerminator(visit->block);

		if (visit->next == LLVMGetNumSuccessors(end))
		{
			qd_push(&forest->blocks,
					(QdIrBlock){.ref = visit->block, .start = qd_after_phis(visit->block)});
			stack.count--;
			continue;
		}

		/* From the last, so that the order in the end is that of the source. */
		LLVMBasicBlockRef next = LLVMGetSuccessor(end, LLVMGetNumSuccessors(end) - ++visit->next);

		if (!qd_number_of(&forest->positions, next))
		{
			qd_give_number(&forest->positions, next, 1);
			qd_push(&stack, (Visit){.block = next});
		}
	}
	qd_free(stack.items);
}

static void
list_blocks(QdForest *forest, LLVMValueRef function)
{
	list_in_postorder(forest, function);

	QdIrBlock *blocks = forest->blocks.items;
	size_t count = forest->blocks.count;

	for (size_t i = 0; i < count / 2; i++)
	{
		QdIrBlock first = blocks[i];

		blocks[i] = blocks[count - 1 - i];
		blocks[count - 1 - i] = first;
	}
	for (size_t i = 0; i < count; i++)
		qd_give_number(&forest->positions, blocks[i].ref, (uint32_t) i + 1);
	for (size_t i = 0; i < count; i++)
	{
		LLVMValueRef end = LLVMGetBasicBlockTerminator(blocks[i].ref);

		for (unsigned k = 0; k < LLVMGetNumSuccessors(end); k++)
		{
			QdIrBlock *next = qd_ir_block(forest, LLVMGetSuccessor(end, k));

			qd_push(&next->predecessors, &blocks[i]);
		}
	}
}

static QdIrBlock *
common_dominator(QdIrBlock *a, QdIrBlock *b)
{
	while (a != b)
		if (a > b)
			a = a->dominator;
		else
			b = b->dominator;
	return a;
}

static void
find_dominators(QdForest *forest)
{
	forest->blocks.items[0].dominator = forest->blocks.items;
	for (bool has_changed = true; has_changed;)
	{
		has_changed = false;
		for (size_t i = 1; i < forest->blocks.count; i++)
		{
			QdIrBlock *block = &forest->blocks.items[i];
			QdIrBlock *found = NULL;

			for (size_t k = 0; k < block->predecessors.count; k++)
			{
				QdIrBlock *before = block->predecessors.items[k];

				if (before->dominator)
					found = found ? common_dominator(found, before) : before;
			}
			has_changed |= found != block->dominator;
			block->dominator = found;
		}
	}
}

bool
qd_dominates(const QdIrBlock *first, const QdIrBlock *second)
{
	while (second > first)
		second = second->dominator;
	return first == second;
}

bool
qd_loop_holds(const QdIrLoop *loop, const QdIrBlock *block)
{
	const QdIrLoop *around = block ? block->loop : NULL;

	while (around && around != loop)
		around = around->outer;
	return around != NULL;
}

bool
qd_is_header(const QdIrBlock *block)
{
	return block->loop && block->loop->header == block;
}

/* Adds the block, or else the whole of the loop that was found around it before. */
static void
add_to_loop(QdIrLoop *loop, QdIrBlock *block)
{
	QdIrLoop *inner = block->loop;

	if (!inner)
	{
		block->loop = loop;
		qd_push(&loop->blocks, block);
		return;
	}
	while (inner->outer)
		inner = inner->outer;
	if (inner == loop)
		return;
	inner->outer = loop;
	for (size_t i = 0; i < inner->blocks.count; i++)
		qd_push(&loop->blocks, inner->blocks.items[i]);
}

/* The blocks from which a jump back to the header is reached. NULL if there is no such jump. */
static QdIrLoop *
loop_from(QdIrBlock *header)
{
	QdIrLoop *loop = NULL;

	for (size_t i = 0; i < header->predecessors.count; i++)
	{
		if (!qd_dominates(header, header->predecessors.items[i]))
			continue;
		loop = loop ? loop : QD_ZEROED(QdIrLoop, 1);
		loop->header = header;
		loop->latch = header->predecessors.items[i];
		add_to_loop(loop, header);
		add_to_loop(loop, loop->latch);
	}
	for (size_t i = 1; loop && i < loop->blocks.count; i++)
	{
		const QdIrBlock *block = loop->blocks.items[i];

		for (size_t k = 0; k < block->predecessors.count; k++)
			add_to_loop(loop, block->predecessors.items[k]);
	}
	if (loop && header->predecessors.count == 2)
		loop->preheader = header->predecessors.items[header->predecessors.items[0] == loop->latch];
	return loop;
}

QdForest
qd_find_forest(LLVMValueRef function)
{
	QdForest forest = {0};

	list_blocks(&forest, function);
	find_dominators(&forest);
	for (size_t i = forest.blocks.count; i-- > 0;)
	{
		QdIrLoop *loop = loop_from(&forest.blocks.items[i]);

		if (loop)
			qd_push(&forest.loops, loop);
	}
	return forest;
}

void
qd_free_forest(QdForest *forest)
{
	for (size_t i = 0; i < forest->blocks.count; i++)
		qd_free(forest->blocks.items[i].predecessors.items);
	for (size_t i = 0; i < forest->loops.count; i++)
	{
		QdIrLoop *loop = forest->loops.items[i];

		qd_free(loop->blocks.items);
		qd_free(loop->counters.items);
		qd_free(loop->tested.items);
		qd_free(loop->writes.items);
		qd_free(loop);
	}
	qd_free(forest->blocks.items);
	qd_free(forest->loops.items);
	qd_free_numbers(&forest->positions);
}
