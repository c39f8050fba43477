/* Subcommands that need libraries of their own are programs of their own, which may be absent. */
#ifndef QD_PARTS_H
#define QD_PARTS_H

typedef struct QdPart
{
	const char *name;    /* in the Makefile's PARTS; its package is qdet-NAME */
	const char *program; /* in build/NAME, or installed in PREFIX/lib/qdet */
	const char *needs;   /* other people's packages, for the hint */
} QdPart;

/* Becomes that program, or says how to install it. The first word is replaced by its path. */
_Noreturn void qd_run_part(const QdPart *part, char **words);

#endif
