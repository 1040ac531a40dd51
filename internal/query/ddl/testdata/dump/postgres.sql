CREATE SCHEMA shop;
CREATE TYPE mood AS ENUM ('sad', 'so so', 'glad');
CREATE DOMAIN percent AS int DEFAULT 50 CHECK (VALUE BETWEEN 0 AND 100);
CREATE SEQUENCE ticket START 100 INCREMENT BY 10;

CREATE TABLE team (
  id      int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  name    varchar(20) NOT NULL UNIQUE,
  lead_id int
);
CREATE TABLE "Person" (
  id      serial PRIMARY KEY,
  "order" text DEFAULT 'none',
  team_id int NOT NULL REFERENCES team ON DELETE CASCADE,
  boss_id int REFERENCES "Person",
  feels   mood,
  effort  percent,
  grade   varchar(2) CHECK (grade IN ('A', 'B')),
  born    date,
  seen    timestamp,
  active  boolean NOT NULL DEFAULT true
);
CREATE TABLE shop.sale (
  id     bigint DEFAULT nextval('ticket'),
  code   char(4),
  price  numeric(6,2) NOT NULL CHECK (price > 0),
  amount int DEFAULT -1,
  total  numeric(8,1) GENERATED ALWAYS AS (price * amount) STORED,
  took   interval,
  ratio  double precision
);
CREATE UNIQUE INDEX ON shop.sale (id, code DESC);
CREATE INDEX ON shop.sale (price);
CREATE VIEW leads (team, person) AS SELECT t.name, p.id FROM team t JOIN "Person" p ON p.id = t.lead_id;
CREATE VIEW cheap AS SELECT code FROM shop.sale WHERE price < 5 AND code LIKE 'a%';
CREATE FUNCTION twice(n int) RETURNS int LANGUAGE plpgsql AS $$ BEGIN RETURN 2 * n; END; $$;
CREATE FUNCTION sign_of(n int) RETURNS int LANGUAGE sql BEGIN ATOMIC SELECT CASE WHEN n < 0 THEN -1 ELSE 1 END; END;
COMMENT ON TABLE team IS 'who works; with whom';
GRANT SELECT ON team TO PUBLIC;

INSERT INTO team (name, lead_id) VALUES ('Red', 2), ('Blå', NULL);
INSERT INTO "Person" ("order", team_id, boss_id, feels, grade, born, seen) VALUES
  (E'tab\there\nand \\ a line', 1, 2, 'so so', 'A', DATE '1999-12-31', '2020-02-29 10:11:12.5'),
  ('it''s; \.', 1, 1, NULL, NULL, NULL, NULL),
  ('', 2, 3, 'glad', 'B', '2001-01-02', NULL),
  (DEFAULT, 2, NULL, 'sad', NULL, NULL, NULL);
INSERT INTO shop.sale (code, price, amount, took, ratio) VALUES ('ab', 2.255, 3, '1 day 02:00', 1e-3), (NULL, 1 + 2, DEFAULT, NULL, -2.5);
ALTER TABLE team ADD FOREIGN KEY (lead_id) REFERENCES "Person";
