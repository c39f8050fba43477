/* The core words its messages for SQL. This is the one place that turns them into the command's. */
#ifndef QD_WORDING_H
#define QD_WORDING_H

/* "Use branches => 'select'." becomes "Use --branches select." Users' names stay as they are. */
const char *qd_reword(const char *text);

#endif
