/* Moves stamps between registers and the shadow, as the program moves its values. */
#include "trace/instrument/operations.h"
#include "trace/instrument/stamping.h"
#include "trace/runtime/shadow.h"

/* Up to this size, a block is copied or cleared without a call. */
#define SMALL_BLOCK_BYTES 32

/* An address with what is known of it. */
typedef struct Place
{
	LLVMValueRef address;
	unsigned alignment;
} Place;

/* The start of the object that an address points into, as far as that can be seen. */
static LLVMValueRef
object_of(LLVMValueRef address)
{
	/* Bytes may be counted from anywhere, unless they are said to stay in bounds. */
	while (LLVMIsAGetElementPtrInst(address) && !LLVMIsNull(LLVMGetOperand(address, 0)) &&
		   (LLVMIsInBounds(address) || qd_ir.is_fortran ||
			LLVMGetGEPSourceElementType(address) != LLVMInt8Type()))
		address = LLVMGetOperand(address, 0);
	return address;
}

/* Looks up an object's zone once, where its address is first known, and so outside inner loops. */
static LLVMValueRef
zone_of(QdStamping *stamping, LLVMValueRef address)
{
	LLVMValueRef object = object_of(address);
	void **zone = qd_ir_slot(&stamping->zones, object);

	if (!*zone)
	{
		LLVMBuilderRef own_builder = qd_ir.builder;

		qd_ir.builder = LLVMCreateBuilder();
		qd_build_after(object, stamping->body);
		*zone = QD_BUILD_CALL(qd_ir.pointer, "qd_step_zone",
							  LLVMBuildFreeze(qd_ir.builder, object, ""));
		LLVMDisposeBuilder(qd_ir.builder);
		qd_ir.builder = own_builder;
	}
	return *zone;
}

/* The address of the stamp of the cell at this offset. */
static LLVMValueRef
build_shadow(QdStamping *stamping, Place place, uint64_t offset)
{
	LLVMValueRef zone = zone_of(stamping, place.address);

	if (place.alignment < 8)
		return QD_BUILD_CALL(qd_ir.pointer, "qd_step_shadow", zone,
							 qd_build_offset(place.address, offset));
	return qd_build_offset(
		QD_BUILD_CALL(qd_ir.pointer, "qd_step_aligned_shadow", zone, place.address),
		2 * (offset & ~(uint64_t) 7) + (offset & 4 ? QD_PLANE_BYTES : 0));
}

/* Programs that break their promises of alignment still run, so the shadow makes none. */
static LLVMValueRef
build_fetch(QdStamping *stamping, Place place, uint64_t offset)
{
	LLVMValueRef stamp =
		LLVMBuildLoad2(qd_ir.builder, qd_ir.stamp, build_shadow(stamping, place, offset), "");

	LLVMSetAlignment(stamp, 8);
	return stamp;
}

static void
build_update(QdStamping *stamping, Place place, uint64_t offset, LLVMValueRef stamp)
{
	QD_BUILD_CALL(LLVMVoidType(), "qd_step_update", build_shadow(stamping, place, offset), stamp);
}

/* Segments such as x86's FS have no shadow. */
static bool
has_shadow(LLVMValueRef address)
{
	return LLVMTypeOf(address) == qd_ir.pointer;
}

void
qd_stamp_load(QdStamping *stamping, LLVMValueRef load)
{
	Place place = {LLVMGetOperand(load, 0), LLVMGetAlignment(load)};
	const QdStampCells *cells = qd_cells_of(LLVMTypeOf(load));
	LLVMValueRef *stamps = qd_new_stamps(stamping, load);
	LLVMValueRef index = qd_stamp_of(stamping, place.address, 0);

	for (unsigned i = 0; i < cells->count && has_shadow(place.address); i++)
		stamps[i] =
			cells->items[i].is_pointer
				? index
				: qd_build_later(build_fetch(stamping, place, cells->items[i].offset), index);
}

/* Copies a block's stamps, or clears them if the source has no address. */
static void
build_block_access(QdStamping *stamping, Place to, Place from, LLVMValueRef size)
{
	uint64_t bytes = LLVMIsAConstantInt(size) ? LLVMConstIntGetZExtValue(size) : UINT64_MAX;
	LLVMValueRef stamps[SMALL_BLOCK_BYTES / 4];

	if (!has_shadow(to.address) || (from.address && !has_shadow(from.address)))
		return;
	if (bytes <= SMALL_BLOCK_BYTES)
	{
		for (uint64_t offset = 0; offset < bytes; offset += 4)
			stamps[offset / 4] =
				from.address ? build_fetch(stamping, from, offset) : qd_ir.no_stamp;
		for (uint64_t offset = 0; offset < bytes; offset += 4)
			build_update(stamping, to, offset,
						 from.address ? qd_build_later(stamps[offset / 4],
													   qd_stamp_of(stamping, from.address, 0))
									  : qd_ir.no_stamp);
		return;
	}
	size = LLVMBuildZExt(qd_ir.builder, size, LLVMInt64Type(), "");
	if (!from.address)
		QD_BUILD_CALL(LLVMVoidType(), "qd_clear_shadows", to.address, size);
	else
		QD_BUILD_CALL(LLVMVoidType(), "qd_copy_indexed_shadows", to.address, from.address, size,
					  qd_stamp_of(stamping, from.address, 0));
}

void
qd_stamp_store(QdStamping *stamping, LLVMValueRef store)
{
	LLVMValueRef value = LLVMGetOperand(store, 0);
	Place place = {LLVMGetOperand(store, 1), LLVMGetAlignment(store)};
	const QdStampCells *cells = qd_cells_of(LLVMTypeOf(value));

	/* After the store, so that a wild one crashes before it spoils the shadow. */
	qd_build_after(store, stamping->body);
	if (cells->are_too_many)
		build_block_access(stamping, place,
						   (Place){LLVMIsALoadInst(value) ? LLVMGetOperand(value, 0) : NULL, 1},
						   qd_int64(LLVMStoreSizeOfType(qd_ir.layout, LLVMTypeOf(value))));
	for (unsigned i = 0; i < cells->count && has_shadow(place.address); i++)
	{
		LLVMValueRef stamp = qd_stamp_of(stamping, value, i);
		uint32_t offset = cells->items[i].offset;

		if (qd_hidden_operation(value) && qd_is_floating_type(LLVMTypeOf(value)))
			LLVMSetAlignment(
				LLVMBuildStore(qd_ir.builder, stamp, build_shadow(stamping, place, offset)), 8);
		else if (!cells->items[i].is_pointer)
			build_update(stamping, place, offset, stamp);
	}
}

void
qd_stamp_exchange(QdStamping *stamping, LLVMValueRef exchange)
{
	Place place = {LLVMGetOperand(exchange, 0), LLVMGetAlignment(exchange)};
	bool is_comparing = LLVMIsAAtomicCmpXchgInst(exchange) != NULL;
	LLVMValueRef value = LLVMGetOperand(exchange, is_comparing ? 2 : 1);

	if (!has_shadow(place.address) || LLVMTypeOf(value) == qd_ir.pointer)
		return;
	qd_build_after(exchange, stamping->body);

	LLVMValueRef old = qd_new_stamps(stamping, exchange)[0] = build_fetch(stamping, place, 0);
	LLVMValueRef new = qd_stamp_of(stamping, value, 0);

	if (is_comparing)
		new = LLVMBuildSelect(qd_ir.builder, LLVMBuildExtractValue(qd_ir.builder, exchange, 1, ""),
							  new, old, "");
	else if (qd_is_floating_type(LLVMTypeOf(value)) &&
			 LLVMGetAtomicRMWBinOp(exchange) != LLVMAtomicRMWBinOpXchg)
		qd_build_unsupported(exchange, "an atomic floating operation");
	if (!is_comparing && LLVMGetAtomicRMWBinOp(exchange) != LLVMAtomicRMWBinOpXchg)
		new = qd_build_later(new, old);
	build_update(stamping, place, 0, new);
}

void
qd_clear_variable(QdStamping *stamping, LLVMValueRef variable)
{
	LLVMValueRef count =
		LLVMBuildZExt(qd_ir.builder, LLVMGetOperand(variable, 0), LLVMInt64Type(), "");
	LLVMValueRef size = qd_int64(LLVMABISizeOfType(qd_ir.layout, LLVMGetAllocatedType(variable)));

	build_block_access(stamping, (Place){variable, LLVMGetAlignment(variable)}, (Place){0},
					   LLVMBuildMul(qd_ir.builder, count, size, ""));
}

static Place
argument_place(LLVMValueRef call, unsigned position)
{
	LLVMAttributeRef alignment =
		LLVMGetCallSiteEnumAttribute(call, position + 1, qd_attribute_kind("align"));

	return (Place){LLVMGetOperand(call, position),
				   alignment ? (unsigned) LLVMGetEnumAttributeValue(alignment) : 1};
}

void
qd_stamp_block_access(QdStamping *stamping, LLVMValueRef call)
{
	bool is_fill = qd_starts_with(qd_callee_name(call), "llvm.memset");

	qd_build_after(call, stamping->body);
	build_block_access(stamping, argument_place(call, 0),
					   is_fill ? (Place){0} : argument_place(call, 1), LLVMGetOperand(call, 2));
}
