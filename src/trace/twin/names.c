/*
 * What the source calls a register, or the memory at an address. The address is followed back,
 * through offsets and loaded pointers, to a variable, and its type then gives the members:
 *
 *     load(gep(load(gep(domain, m_x, _M_start)), i))        domain.m_x
 *
 * The members of a system header's types are left out, so a std::vector stands for its elements.
 */
#include "trace/twin/parts.h"

#define MOST_STEPS 24

/* Operands of debug nodes. */
#define VARIABLE_NAME 1
#define VARIABLE_TYPE 3
#define TYPE_NAME 2
#define TYPE_BASE 3
#define TYPE_ELEMENTS 4

/* DWARF's tags. */
enum
{
	TAG_ARRAY = 0x01,
	TAG_MEMBER = 0x0d,
	TAG_POINTER = 0x0f,
	TAG_REFERENCE = 0x10,
	TAG_INHERITANCE = 0x1c,
	TAG_RVALUE_REFERENCE = 0x42
};

typedef struct Path
{
	const char *text;     /* NULL if no variable was found */
	LLVMMetadataRef type; /* of what the text names, or NULL */
	uint32_t flags;       /* QdLoopSiteFlags */
	bool is_inlined;      /* the variable is one of a function that was inlined */
} Path;

const char *
qd_source_name(QdTwin *twin, LLVMMetadataRef variable)
{
	return qd_node_text(twin->all->context, variable, VARIABLE_NAME);
}

bool
qd_read_source_name(QdTwin *twin, LLVMValueRef call, LLVMValueRef *value, QdSourceName *name)
{
	if (!LLVMIsADbgVariableIntrinsic(call) || !LLVMIsAValueAsMetadata(LLVMGetOperand(call, 0)))
		return false;
	*value = LLVMGetOperand(LLVMGetOperand(call, 0), 0);
	*name = (QdSourceName){
		.variable = LLVMValueAsMetadata(LLVMGetOperand(call, 1)),
		.is_address = LLVMIsADbgDeclareInst(call) != NULL,
		.is_inlined = LLVMDILocationGetInlinedAt(LLVMInstructionGetDebugLoc(call)) != NULL};

	/* The compiler's own start with two underscores. */
	return strncmp(qd_source_name(twin, name->variable), "__", 2) != 0 &&
		   !qd_is_system_header(LLVMDIVariableGetScope(name->variable));
}

static const QdSourceName *
name_of(QdTwin *twin, LLVMValueRef value)
{
	uint32_t number = qd_number_of(&twin->name_numbers, value);

	return number ? &twin->names.items[number - 1] : NULL;
}

/* A register keeps its first name, unless that is an inlined function's. */
void
qd_collect_names(QdTwin *twin)
{
	for (size_t i = 0; i < twin->instructions.count; i++)
	{
		LLVMValueRef value;
		QdSourceName name;

		if (!qd_read_source_name(twin, twin->instructions.items[i], &value, &name) ||
			(LLVMIsAConstant(value) && !name.is_address))
			continue;

		const QdSourceName *known = name_of(twin, value);

		if (known && (!known->is_inlined || name.is_inlined))
			continue;
		qd_push(&twin->names, name);
		qd_give_number(&twin->name_numbers, value, (uint32_t) twin->names.count);
	}
}

const char *
qd_register_name(QdTwin *twin, LLVMValueRef value)
{
	return name_of(twin, value) ? qd_source_name(twin, name_of(twin, value)->variable) : "";
}

LLVMValueRef
qd_assignment_of(QdTwin *twin, LLVMValueRef phi, LLVMValueRef value, const QdIrBlock *block)
{
	const QdIrBlock *header = qd_block_of(&twin->forest, phi);

	for (; name_of(twin, phi) && block && block >= header; block = block->dominator)
		for (LLVMValueRef at = LLVMGetLastInstruction(block->ref); at;
			 at = LLVMGetPreviousInstruction(at))
		{
			LLVMValueRef given;
			QdSourceName name;

			if (qd_read_source_name(twin, at, &given, &name) && given == value &&
				name.variable == name_of(twin, phi)->variable && qd_user_line_of(at).line)
				return at;
		}
	return NULL;
}

static bool
is_pointer_type(LLVMMetadataRef type)
{
	uint16_t tag = type ? LLVMGetDINodeTag(type) : 0;

	return tag == TAG_POINTER || tag == TAG_REFERENCE || tag == TAG_RVALUE_REFERENCE;
}

/* Without typedefs and qualifiers, and for an array that of its elements. */
static LLVMMetadataRef
plain_type(LLVMContextRef context, LLVMMetadataRef type)
{
	while (type && !is_pointer_type(type) &&
		   (LLVMGetMetadataKind(type) == LLVMDIDerivedTypeMetadataKind ||
			LLVMGetDINodeTag(type) == TAG_ARRAY))
		type = qd_node_operand(context, type, TYPE_BASE);
	return type;
}

static LLVMMetadataRef
pointee_of(LLVMContextRef context, LLVMMetadataRef type)
{
	type = plain_type(context, type);
	return is_pointer_type(type) ? qd_node_operand(context, type, TYPE_BASE) : NULL;
}

/* The last member or base class that starts at or before this bit; or NULL. */
static LLVMMetadataRef
member_at(LLVMContextRef context, LLVMMetadataRef type, uint64_t bit)
{
	LLVMMetadataRef found = NULL;
	LLVMMetadataRef member;

	if (!type || LLVMGetMetadataKind(type) != LLVMDICompositeTypeMetadataKind ||
		qd_is_system_header(type))
		return NULL;

	LLVMMetadataRef members = qd_node_operand(context, type, TYPE_ELEMENTS);

	for (unsigned i = 0; (member = qd_node_operand(context, members, i)); i++)
		if ((LLVMGetDINodeTag(member) == TAG_MEMBER ||
			 LLVMGetDINodeTag(member) == TAG_INHERITANCE) &&
			!(LLVMDITypeGetFlags(member) & LLVMDIFlagStaticMember) &&
			LLVMDITypeGetOffsetInBits(member) <= bit)
			found = member;
	return found;
}

static Path
with_members(LLVMContextRef context, Path path, uint64_t offset)
{
	uint64_t bit = 8 * offset;

	for (LLVMMetadataRef member;
		 (member = member_at(context, plain_type(context, path.type), bit));)
	{
		const char *name = qd_node_text(context, member, TYPE_NAME);

		if (*name)
			path.text = strcmp(path.text, "this") == 0 ? name : qd_format("%s.%s", path.text, name);
		bit -= LLVMDITypeGetOffsetInBits(member);
		path.type = qd_node_operand(context, member, TYPE_BASE);
	}
	return path;
}

/* The offset that it adds within an element. It marks the path if it chooses among elements. */
static uint64_t
offset_in_element(QdTwins *all, LLVMValueRef gep, uint32_t *flags)
{
	LLVMTypeRef type = LLVMGetGEPSourceElementType(gep);
	LLVMValueRef first = LLVMGetNumOperands(gep) > 1 ? LLVMGetOperand(gep, 1) : NULL;
	uint64_t offset = 0;

	if (first && LLVMIsAConstantInt(first) && type == LLVMInt8TypeInContext(all->context))
		offset = LLVMConstIntGetZExtValue(first);
	if (first && (LLVMGetNumOperands(gep) == 2 || !LLVMIsNull(first)))
		*flags |= QD_SITE_IS_ARRAY;
	for (int i = 2; i < LLVMGetNumOperands(gep); i++)
	{
		if (LLVMGetTypeKind(type) != LLVMStructTypeKind ||
			!LLVMIsAConstantInt(LLVMGetOperand(gep, i)))
		{
			*flags |= QD_SITE_IS_ARRAY;
			type = LLVMGetElementType(type);
			continue;
		}

		unsigned field = (unsigned) LLVMConstIntGetZExtValue(LLVMGetOperand(gep, i));

		offset += LLVMOffsetOfElement(all->layout, type, field);
		type = LLVMStructGetTypeAtIndex(type, field);
	}
	return offset;
}

static LLVMMetadataRef
global_variable(LLVMValueRef global)
{
	size_t count;
	LLVMValueMetadataEntry *entries = LLVMGlobalCopyAllMetadata(global, &count);
	LLVMMetadataRef variable = NULL;

	for (unsigned i = 0; i < count; i++)
	{
		LLVMMetadataRef node = LLVMValueMetadataEntriesGetMetadata(entries, i);

		if (LLVMGetMetadataKind(node) == LLVMDIGlobalVariableExpressionMetadataKind)
			variable = LLVMDIGlobalVariableExpressionGetVariable(node);
	}
	LLVMDisposeValueMetadataEntries(entries);
	return variable;
}

/* To what the pointer is the address of, if it is a variable or one's address. */
static Path
path_of_variable(QdTwin *twin, LLVMValueRef pointer, bool is_in_inlined_code)
{
	LLVMContextRef context = twin->all->context;
	QdSourceName name = {.is_address = true, .is_inlined = is_in_inlined_code};

	if (name_of(twin, pointer))
		name = *name_of(twin, pointer);
	else if (LLVMIsAGlobalVariable(pointer))
		name.variable = global_variable(pointer);
	if (!name.variable)
		return (Path){0};

	LLVMMetadataRef type = qd_node_operand(context, name.variable, VARIABLE_TYPE);

	return (Path){.text = qd_source_name(twin, name.variable),
				  .type = name.is_address ? type : pointee_of(context, type),
				  .is_inlined = name.is_inlined};
}

/* The pointer that this one most likely comes from, with no offset that we know; or NULL. */
static LLVMValueRef
origin_of(QdTwin *twin, LLVMValueRef pointer)
{
	const QdIrBlock *block = qd_block_of(&twin->forest, pointer);

	if (LLVMIsAPHINode(pointer) && block && qd_is_header(block) && block->loop->preheader)
		return qd_incoming_from(pointer, block->loop->preheader->ref);
	if (LLVMIsALoadInst(pointer))
		return LLVMGetOperand(pointer, 0);

	/* A container's operator[], or the address of a thread's own variable. */
	return qd_is_call(pointer) && LLVMGetNumArgOperands(pointer) > 0 &&
				   qd_is_ir_pointer(LLVMGetOperand(pointer, 0))
			   ? LLVMGetOperand(pointer, 0)
			   : NULL;
}

/* It prefers a name that the function itself has to one of an inlined function's. */
static Path
path_to(QdTwin *twin, LLVMValueRef pointer, bool is_in_inlined_code, int steps)
{
	LLVMContextRef context = twin->all->context;
	Path best = {0};
	uint64_t offset = 0;
	uint32_t flags = 0;

	for (;; pointer = LLVMGetOperand(pointer, 0))
	{
		Path path = path_of_variable(twin, pointer, is_in_inlined_code);

		if (path.text && (!best.text || (best.is_inlined && !path.is_inlined)))
			best = with_members(context, path, offset);
		if (qd_opcode_of(pointer) != LLVMGetElementPtr)
			break;
		offset += offset_in_element(twin->all, pointer, &flags);
	}

	LLVMValueRef origin = steps < MOST_STEPS ? origin_of(twin, pointer) : NULL;
	Path path = origin && (!best.text || best.is_inlined)
					? path_to(twin, origin, is_in_inlined_code, steps + 1)
					: (Path){0};

	if (path.text && (!best.text || !path.is_inlined))
	{
		path.type = LLVMIsALoadInst(pointer) ? pointee_of(context, path.type) : NULL;
		best = with_members(context, path, offset);
	}
	best.flags = flags | (LLVMIsAPHINode(pointer) ? QD_SITE_IS_ARRAY : 0) |
				 (LLVMIsAAllocaInst(pointer) ? QD_SITE_IS_LOCAL : 0) |
				 (LLVMIsAGlobalVariable(pointer) ? QD_SITE_IS_STATIC : 0);
	return best;
}

QdLoopSite
qd_register_site(QdTwin *twin, QdLoopSiteKind kind, const char *name, QdUserLine line,
				 const QdIrLoop *loop)
{
	QdLoopSite site = qd_new_site(twin, kind, line.line ? line : loop->line, loop);

	site.name = qd_site_text(twin->all, name);
	site.owner = twin->all->sites.items[loop->site - 1].owner;
	site.flags = QD_SITE_IS_LOCAL;
	return site;
}

QdLoopSite
qd_memory_site(QdTwin *twin, QdLoopSiteKind kind, LLVMValueRef address, LLVMValueRef instruction)
{
	QdUserLine line = qd_user_line_of(instruction);
	QdLoopSite site = qd_new_site(twin, kind, line, NULL);
	Path path = path_to(twin, address, line.is_inlined, 0);

	site.name = qd_site_text(twin->all, path.text);
	site.owner = path.is_inlined ? 0 : qd_site_text(twin->all, qd_ir_name(twin->function));
	site.flags = path.flags;
	return site;
}

/* The address in the first field of the descriptor that is stored here; or NULL. */
static LLVMValueRef
described_by(LLVMValueRef descriptor, int steps)
{
	QD_EACH_USE_OF(use, descriptor)
	{
		LLVMValueRef user = LLVMGetUser(use);

		if (LLVMIsAGetElementPtrInst(user) && LLVMGetNumOperands(user) == 3 &&
			LLVMIsNull(LLVMGetOperand(user, 2)) && steps < MOST_STEPS &&
			described_by(user, steps + 1))
			return described_by(user, steps + 1);
		if (!LLVMIsAStoreInst(user) || LLVMGetOperand(user, 1) != descriptor)
			continue;

		LLVMValueRef value = LLVMGetOperand(user, 0);

		while (LLVMIsAInsertValueInst(value))
			value = LLVMGetOperand(value, *LLVMGetIndices(value) == 0);
		if (qd_is_ir_pointer(value) || !LLVMIsALoadInst(value))
			return qd_is_ir_pointer(value) ? value : NULL;

		/* It is a copy of another descriptor. */
		value = LLVMGetOperand(value, 0);
		return LLVMIsAAllocaInst(value) && steps < MOST_STEPS ? described_by(value, steps + 1)
															  : value;
	}
	return NULL;
}

QdLoopSite
qd_array_site(QdTwin *twin, QdLoopSiteKind kind, LLVMValueRef descriptor, LLVMValueRef call)
{
	LLVMValueRef elements = LLVMIsAAllocaInst(descriptor) && !name_of(twin, descriptor)
								? described_by(descriptor, 0)
								: NULL;
	QdLoopSite site = qd_memory_site(twin, kind, elements ? elements : descriptor, call);

	if (!elements)
		site.flags = 0;
	site.flags |= QD_SITE_IS_ARRAY;
	return site;
}
