-- The same text runs on SQLite and PostgreSQL. Times are milliseconds since 1970, and 0 is "never".
-- +goose Up
CREATE TABLE learners (
    id           TEXT PRIMARY KEY,
    welcomed_at  BIGINT NOT NULL,
    last_problem TEXT NOT NULL,
    visited_at   BIGINT NOT NULL,
    online_until BIGINT NOT NULL
);

CREATE TABLE work (
    learner     TEXT NOT NULL,
    problem     TEXT NOT NULL,
    draft       TEXT NOT NULL,
    draft_at    BIGINT NOT NULL,
    attempts    BIGINT NOT NULL,
    rung        BIGINT NOT NULL,
    hints       BIGINT NOT NULL,
    solved_at   BIGINT NOT NULL,
    furthest    BIGINT NOT NULL,
    advanced_at BIGINT NOT NULL,
    attempt_at  BIGINT NOT NULL,
    PRIMARY KEY (learner, problem)
);

CREATE TABLE attempts (
    learner TEXT NOT NULL,
    problem TEXT NOT NULL,
    made_at BIGINT NOT NULL,
    query   TEXT NOT NULL,
    verdict TEXT NOT NULL,
    stage   TEXT NOT NULL,
    sites   TEXT NOT NULL, -- JSON: [{"start": 0, "end": 0, "mistake": ""}]
    PRIMARY KEY (learner, problem, made_at)
);

CREATE TABLE mistakes (
    learner TEXT NOT NULL,
    problem TEXT NOT NULL,
    code    TEXT NOT NULL,
    times   BIGINT NOT NULL,
    PRIMARY KEY (learner, problem, code)
);

-- The last batch that each running program wrote, so that one sent twice counts once.
CREATE TABLE writers (
    id    TEXT PRIMARY KEY,
    batch BIGINT NOT NULL
);

CREATE TABLE accounts (
    name         TEXT PRIMARY KEY, -- also the id of its learner
    passphrase   TEXT NOT NULL,    -- argon2id, in PHC form; empty for none
    ticket       TEXT NOT NULL,    -- SHA-256 of a one-time code; empty for none
    ticket_until BIGINT NOT NULL,
    resets       BIGINT NOT NULL,
    created_at   BIGINT NOT NULL
);

CREATE TABLE account_keys (
    fingerprint TEXT PRIMARY KEY,
    account     TEXT NOT NULL REFERENCES accounts (name)
);
CREATE INDEX account_keys_account ON account_keys (account);

CREATE TABLE lab (
    id       BIGINT PRIMARY KEY CHECK (id = 1),
    max_rung BIGINT NOT NULL
);

CREATE TABLE closed_problems (
    problem TEXT PRIMARY KEY
);
