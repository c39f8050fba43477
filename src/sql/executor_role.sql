-- How row policies know an executor: it is a role that may call executor_mark(). Unlike a row in a table
-- of executors, a privilege passes to a role's members, is dumped with the other grants, and is removed
-- by DROP OWNED.

CREATE FUNCTION qdet.executor_mark() RETURNS void LANGUAGE sql IMMUTABLE PARALLEL SAFE BEGIN ATOMIC END;
COMMENT ON FUNCTION qdet.executor_mark IS 'does nothing; the roles that may call it are the executors';
REVOKE EXECUTE ON FUNCTION qdet.executor_mark FROM PUBLIC;

CREATE FUNCTION qdet.is_executor() RETURNS boolean LANGUAGE sql STABLE PARALLEL SAFE
RETURN pg_catalog.has_function_privilege('qdet.executor_mark()'::pg_catalog.regprocedure, 'EXECUTE');
COMMENT ON FUNCTION qdet.is_executor IS 'whether grant_executor() covers the current role';
