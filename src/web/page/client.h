/* The page that "qdet serve" gives to a browser. */
#ifndef QD_CLIENT_H
#define QD_CLIENT_H

/* The whole document, newly allocated. It asks for all else by the names in web/requests.sql. */
const char *qd_client_page(void);

#endif
