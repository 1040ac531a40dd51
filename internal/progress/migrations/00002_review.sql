-- A round is one go at a problem: the first, which has begun_at 0, or a review from an empty editor.
-- +goose Up
CREATE TABLE rounds (
    learner   TEXT NOT NULL,
    problem   TEXT NOT NULL,
    begun_at  BIGINT NOT NULL,
    earlier   TEXT NOT NULL,   -- the draft that the round put aside
    rung      BIGINT NOT NULL, -- the highest used before it was solved
    solved_at BIGINT NOT NULL,
    PRIMARY KEY (learner, problem, begun_at)
);
-- Format 1 does not say whether a hint came before the solution or after it, so it counts.
INSERT INTO rounds (learner, problem, begun_at, earlier, rung, solved_at)
SELECT learner, problem, 0, '', rung, solved_at FROM work WHERE rung > 0 OR solved_at > 0;
