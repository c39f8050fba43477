-- How row policies know an executor. The mark is a privilege, so it passes to a role's members, is
-- dumped with the other grants, and goes with DROP OWNED.

CREATE FUNCTION qdet.executor_mark() RETURNS void LANGUAGE sql IMMUTABLE PARALLEL SAFE BEGIN ATOMIC END;
COMMENT ON FUNCTION qdet.executor_mark IS 'does nothing; the roles that may call it are the executors';
REVOKE EXECUTE ON FUNCTION qdet.executor_mark FROM PUBLIC;

CREATE FUNCTION qdet.is_executor() RETURNS boolean LANGUAGE sql STABLE PARALLEL SAFE
RETURN pg_catalog.has_function_privilege('qdet.executor_mark()'::pg_catalog.regprocedure, 'EXECUTE');
COMMENT ON FUNCTION qdet.is_executor IS 'whether grant_executor() covers the current role';
