/* Where the run meets its caller: parameters, inputs and outputs, and their names. */
#ifndef QD_RUN_INTERFACE_H
#define QD_RUN_INTERFACE_H

#include "core/program/run/machine.h"

/* names.c */

/* A number or pointer within an object that has an interface. */
typedef struct QdComponent
{
	QdName name;
	const QdType *type;   /* NULL in a flowchart */
	const char *path;     /* the name without its indices */
	bool is_in_array;     /* it is one of many with that path */
	int64_t count;        /* how many, if a declaration says so and they are the last step */
	const QdParam *given; /* its value in params, or NULL */
	bool is_past_given;   /* it lies past the end of an array in params */
	int64_t given_count;  /* which has this many elements */
	QdParam character;    /* what "given" points to, for a character of a string */
} QdComponent;

/* Fails if the object has nothing of this type there. */
void qd_find_component(QdMachine *machine, QdAddress address, QdScalar type,
					   QdComponent *component);

/* Gives the object an interface with this name, unless it has one. Returns it either way. */
QdInterface *qd_name_object(QdObject *object, const char *name);

/* The element as the program's own language writes it, for messages. */
const char *qd_format_element(const QdMachine *machine, QdAddress address);

/* arguments.c */

/* Matches params to the program's parameters, and checks them against their types. */
void qd_match_arguments(QdMachine *machine);
void qd_check_param(const QdParam *given, const QdType *type, const char *path);

/* Carries out the current instruction, a QD_DO_PARAMETER. */
QdValue qd_parameter_value(QdMachine *machine, uint32_t number);

/* The integer or function that params give, as a value of the type. */
QdValue qd_given_value(const QdMachine *machine, const QdParam *given, const QdType *type,
					   const char *path);

/* Tells the caller what is missing, and fails. The type may be NULL, and so may the hint. */
_Noreturn void qd_fail_missing(const QdMachine *machine, QdMissingParam missing, const QdType *type,
							   const char *hint);

/* inputs.c */

/* Gives a new object that is not the program's own its interface. */
void qd_set_up_interface(QdMachine *machine, uint32_t id);

/* The guess that the entry does not write this global, which is then an input. */
uint32_t qd_global_guess(const QdMachine *machine, const QdObjectInfo *info);

/* Whether a global is an input whatever the entry does with it. */
bool qd_is_set_by_others(const QdMachine *machine, const QdObject *global);

/* What a cell that was never written holds; QD_UNSET if nothing. */
QdValue qd_initial_value(QdMachine *machine, QdAddress address, QdScalar type);

/* The same where the program does not ask for it: nothing is missed, and nothing is noticed. */
QdValue qd_quiet_initial_value(QdMachine *machine, QdAddress address, QdScalar type);

/* The input that bears the cell's name. */
QdValue qd_input_at(QdMachine *machine, QdAddress address, QdScalar type);

/* The object that a pointer of the caller's pointed to at first, whatever the cell holds now. */
uint32_t qd_original_pointee(QdMachine *machine, QdAddress address);

/* Makes what a pointer of the caller's points to one of this type, or an array of them. */
void qd_set_pointee_type(QdMachine *machine, QdObject *object, const QdType *type);

/* Fails for lack of the parameter that an integer input should have been. */
_Noreturn void qd_fail_missing_at(QdMachine *machine, QdAddress address, const char *hint);

/* Whether an integer input is the only one with its path, and so more likely a size than data. */
bool qd_is_single_integer(QdMachine *machine, QdAddress address);

/* new_inputs.c: these carry out the current instruction. */
QdValue qd_draw(QdMachine *machine);
QdValue qd_read_clock(QdMachine *machine);
void qd_scan(QdMachine *machine);
void qd_mark_data(QdMachine *machine);

/* outputs.c */

/* Called before each write to an object with an interface. Returns what is to be written. */
QdValue qd_note_write(QdMachine *machine, QdAddress address, QdScalar type, QdValue value);

void qd_add_output(QdMachine *machine, QdAddress address, QdScalar type);

/* Whether "#pragma qdet output" names this path, or something that it lies within. */
bool qd_is_marked_output(const QdMachine *machine, const char *path);

/* The node of an output: as it is now, and as it was before anything was written. */
QdRef qd_output_node(QdMachine *machine, QdOutput output);
QdRef qd_initial_output_node(QdMachine *machine, QdOutput output);

/* Lists the names of what has been written with data, and is no output. */
void qd_list_left_out(QdMachine *machine, QdBuffer *names);

/* Whether printed values are outputs. */
bool qd_prints(const QdMachine *machine);

/* These carry out the current instruction. */
void qd_print(QdMachine *machine);
void qd_mark_output(QdMachine *machine);

/* escapes.c: at a path's end, moves what the caller's pointers now lead to under their names. */
void qd_copy_escaped(QdMachine *machine);

#endif
