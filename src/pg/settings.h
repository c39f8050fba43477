/* The qdet.* settings. */
#ifndef QD_SETTINGS_H
#define QD_SETTINGS_H

#include "core/program/build.h"

extern QdLimits qd_limits;
extern int qd_max_memory;         /* in kB */
extern int qd_session_max_memory; /* likewise; the lower of the two holds */
extern int qd_max_matrix_size;    /* MB */

/* Makes the variables above current. Each call starts with it. */
void qd_load_settings(void);

#endif
