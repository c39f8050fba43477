#include "web/sessions.h"

#include <pthread.h>

#define MAX_SESSIONS 2048
#define MAX_SESSIONS_OF_USER 64 /* a class may share one login */
#define IDLE_SECONDS (8 * 3600)

/* Zeroed if it is free. */
typedef struct Session
{
	QdSecret token;
	QdLogin login;
	double end;
} Session;

static Session sessions[MAX_SESSIONS];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/* Takes the same time wherever they differ, so that a token cannot be guessed digit by digit. */
static bool
is_token_of(const Session *session, const char *token)
{
	int difference = 0;

	for (int i = 0; i < QD_SECRET_LENGTH; i++)
		difference |= session->token.text[i] ^ token[i];
	return difference == 0;
}

/* Wipes those that have expired as it goes. The caller holds the lock. */
static Session *
find_session(const char *token)
{
	bool is_well_formed = token && strlen(token) == QD_SECRET_LENGTH;
	double now = qd_steady_time();
	Session *found = NULL;

	for (Session *session = sessions; session < sessions + MAX_SESSIONS; session++)
		if (session->end > now && is_well_formed && is_token_of(session, token))
			found = session;
		else if (session->end > 0 && session->end <= now)
			*session = (Session){0};
	return found;
}

/* A free one, or the one that gives way to a new session of this user. */
static Session *
place_for(const char *user)
{
	Session *oldest = sessions;
	Session *own_oldest = NULL;
	int own_count = 0;

	for (Session *session = sessions; session < sessions + MAX_SESSIONS; session++)
	{
		if (session->end < oldest->end)
			oldest = session;
		if (strcmp(session->login.user, user) != 0)
			continue;
		own_count++;
		if (!own_oldest || session->end < own_oldest->end)
			own_oldest = session;
	}
	return own_oldest && own_count >= MAX_SESSIONS_OF_USER ? own_oldest : oldest;
}

QdSecret
qd_open_session(const QdLogin *login)
{
	QdSecret token = qd_random_secret();

	pthread_mutex_lock(&lock);
	*place_for(login->user) =
		(Session){.token = token, .login = *login, .end = qd_steady_time() + IDLE_SECONDS};
	pthread_mutex_unlock(&lock);
	return token;
}

bool
qd_resume_session(const char *token, QdLogin *login)
{
	pthread_mutex_lock(&lock);

	Session *session = find_session(token);

	if (session)
	{
		session->end = qd_steady_time() + IDLE_SECONDS;
		*login = session->login;
	}
	pthread_mutex_unlock(&lock);
	return session != NULL;
}

void
qd_close_session(const char *token)
{
	pthread_mutex_lock(&lock);

	Session *session = find_session(token);

	if (session)
		*session = (Session){0};
	pthread_mutex_unlock(&lock);
}
