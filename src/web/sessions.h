/*
 * Who has logged in. Each request connects to the database anew, so a session keeps its password,
 * in memory only. It outlives a restart of the database, and not a change of that password.
 */
#ifndef QD_WEB_SESSIONS_H
#define QD_WEB_SESSIONS_H

#include "web/system.h"

/* PostgreSQL would cut a longer name short. */
#define QD_MAX_USER_LENGTH 63
#define QD_MAX_PASSWORD_LENGTH 1023

typedef struct QdLogin
{
	char user[QD_MAX_USER_LENGTH + 1];
	char password[QD_MAX_PASSWORD_LENGTH + 1];
} QdLogin;

/* If the user has too many sessions, or the server, the one that was used longest ago ends. */
QdSecret qd_open_session(const QdLogin *login);

/* False if the token is unknown or has expired. This and the next take NULL too. */
bool qd_resume_session(const char *token, QdLogin *login);
void qd_close_session(const char *token);

#endif
