/* The secrets of one store, read from its settings and the environment. */
#pragma once

#include "engine/base/error.h"
#include "reasoner/remote/endpoint.h"

/* Each string may be NULL. */
typedef struct {
    char *user, *password; /* Under SigV4, the access key's id and its secret. */
    char *token;
    char *key_password; /* Of the client certificate's key. */
    GPtrArray *headers; /* Extra header lines, with their variables expanded. */
    GPtrArray *secrets; /* Every text that a message must not contain, longest first. */
} Credentials;

/* Clear `credentials` after a failure too. */
bool credentials_read(Credentials *credentials, const RhoEndpoint *endpoint, GError **error);
void credentials_clear(Credentials *credentials);

/* Replaces each secret in `text` with asterisks. */
void credentials_redact(const Credentials *credentials, GString *text);
