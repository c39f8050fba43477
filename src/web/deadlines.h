/*
 * Cuts off clients that are too slow to send a request or to take its answer. libmicrohttpd's own
 * timeout starts again at each byte, so a client that trickles would keep its thread for hours.
 */
#ifndef QD_WEB_DEADLINES_H
#define QD_WEB_DEADLINES_H

#define QD_MAX_CLIENTS 500

typedef struct QdDeadline QdDeadline;

/* A new client's, which is not set yet. There is room for QD_MAX_CLIENTS; then it gives NULL. */
QdDeadline *qd_watch_client(int socket);

/* Before its socket is closed. This and the next take NULL too. */
void qd_forget_client(QdDeadline *deadline);

/* From now. INFINITY while it is the client that waits. */
void qd_set_deadline(QdDeadline *deadline, double seconds);

/* Shuts the sockets of those that are late, which ends their threads. */
void qd_cut_off_late_clients(void);

#endif
