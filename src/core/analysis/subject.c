#include "core/analysis/subject.h"

QdSource *
qd_source_of_input(const QdInput *input)
{
	QdSource *source = qd_new_source(input->text);

	source->file = input->files.count > 0 ? input->files.items[0] : NULL;
	return source;
}

QdBranching
qd_branching_for(const QdInput *input, const char *name)
{
	if (name)
		return qd_branching_named(name);
	return input->kind == QD_INPUT_C ? QD_BRANCHES_SELECT : QD_BRANCHES_SPLIT;
}
