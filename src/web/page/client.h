/* The page that "qdet serve" sends. */
#ifndef QD_WEB_CLIENT_H
#define QD_WEB_CLIENT_H

const char *qd_client_page(void);

#endif
