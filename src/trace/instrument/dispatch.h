/* Leads from the native functions into the traced bodies, and tells the runtime of both. */
#ifndef QD_INSTRUMENT_DISPATCH_H
#define QD_INSTRUMENT_DISPATCH_H

#include "trace/instrument/ir.h"

/* Makes each function that needs it begin by asking which of its bodies is to run. */
void qd_add_dispatch(const QdIrValues *functions);

/* Has the runtime told when the main program ends, and before _exit and exec. */
void qd_announce_endings(const QdIrValues *functions);

/* Registers the entries that the optimiser has left. No pass may run after this. */
void qd_add_registration(void);

#endif
