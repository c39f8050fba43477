/*
 * Slows the guessing of passwords. A name gets three tries. After that each failure closes it for
 * twice as long as the last, from one second to a minute. An address is closed too, against one
 * password tried on many names; but later and more briefly, since a whole class may be behind it.
 *
 * A try waits for those under way if their failure would forbid it, so many at once gain nothing.
 */
#ifndef QD_WEB_THROTTLE_H
#define QD_WEB_THROTTLE_H

typedef enum QdLoginOutcome
{
	QD_LOGIN_ACCEPTED,
	QD_LOGIN_REFUSED,
	QD_LOGIN_UNDECIDED /* the database was away */
} QdLoginOutcome;

void qd_start_throttle(void);

/* Returns the seconds to wait. If those are 0, the try may be made, and must then be ended. */
int qd_begin_login(const char *user, const char *address);
void qd_end_login(const char *user, const char *address, QdLoginOutcome outcome);

#endif
