-- What marks as of a deadline need. A version is a digest of a problem's schema, solutions and rules; empty is unknown.
-- +goose Up
ALTER TABLE attempts ADD COLUMN against TEXT NOT NULL DEFAULT '';
ALTER TABLE work ADD COLUMN solved_against TEXT NOT NULL DEFAULT '';
CREATE INDEX attempts_problem ON attempts (problem);

-- When each rung was first used.
CREATE TABLE rungs (
    problem TEXT NOT NULL,
    learner TEXT NOT NULL,
    rung    BIGINT NOT NULL,
    used_at BIGINT NOT NULL,
    PRIMARY KEY (problem, learner, rung)
);
-- Earlier formats kept no time, so their hints count as used before any attempt.
INSERT INTO rungs (problem, learner, rung, used_at) SELECT problem, learner, rung, 1 FROM work WHERE rung > 0;

-- Every problem that a server has served, as it was last served.
CREATE TABLE problems (
    id       TEXT PRIMARY KEY,
    version  TEXT NOT NULL,
    regrades BIGINT NOT NULL
);
