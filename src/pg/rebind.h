/* The server and jansson share the name of a function. */
#ifndef QD_REBIND_H
#define QD_REBIND_H

/* Makes that name mean jansson's, both there and in this library. Call it before any use of
 * jansson. */
void qd_bind_jansson(void);

#endif
