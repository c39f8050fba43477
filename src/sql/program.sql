-- The type qdet.program.

CREATE TYPE qdet.program;

CREATE FUNCTION qdet.program_in(cstring) RETURNS qdet.program
    AS 'MODULE_PATHNAME', 'qdet_program_in' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.program_in IS 'I/O: checks the source';

CREATE FUNCTION qdet.program_out(qdet.program) RETURNS cstring
    AS 'textout' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.program_out IS 'I/O: writes the source as it was given';

CREATE FUNCTION qdet.program_recv(internal) RETURNS qdet.program
    AS 'MODULE_PATHNAME', 'qdet_program_recv' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.program_recv IS 'I/O: checks the source, sent as text is';

CREATE FUNCTION qdet.program_send(qdet.program) RETURNS bytea
    AS 'textsend' LANGUAGE internal STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.program_send IS 'I/O: sends the source as text is sent';

CREATE TYPE qdet.program (
    INPUT = qdet.program_in,
    OUTPUT = qdet.program_out,
    RECEIVE = qdet.program_recv,
    SEND = qdet.program_send,
    STORAGE = extended
);
COMMENT ON TYPE qdet.program IS 'the source of an algorithm, checked on input';

CREATE FUNCTION qdet.program(text) RETURNS qdet.program
    AS 'MODULE_PATHNAME', 'qdet_program_from_text' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qdet.program IS 'converts text to a program';

CREATE CAST (text AS qdet.program) WITH FUNCTION qdet.program(text) AS IMPLICIT;
COMMENT ON CAST (text AS qdet.program) IS 'checks the source';

CREATE CAST (qdet.program AS text) WITHOUT FUNCTION AS ASSIGNMENT;
COMMENT ON CAST (qdet.program AS text) IS 'the source as it was given';
