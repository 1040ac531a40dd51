-- A website that sells lessons. Whoever invites an account was there before it.
CREATE TABLE account (
  id         int PRIMARY KEY,
  email      varchar(60) NOT NULL
    CHECK (email LIKE '%@%' AND email NOT LIKE '%@%@%' AND email NOT LIKE '%@ %'),
  country    varchar(20),
  signed_up  timestamp NOT NULL,
  invited_by int REFERENCES account CHECK (invited_by < id)
);

-- The pages form trees: a top page has no parent.
CREATE TABLE page (
  id        int PRIMARY KEY,
  title     text NOT NULL,
  parent_id int REFERENCES page CHECK (parent_id < id)
);

CREATE TABLE event (
  id         int PRIMARY KEY,
  account_id int NOT NULL REFERENCES account,
  kind       varchar(10) NOT NULL CHECK (kind IN ('view', 'cart', 'buy')),
  happened   timestamp NOT NULL
);

CREATE TABLE payment (
  id         int PRIMARY KEY,
  account_id int NOT NULL REFERENCES account,
  amount     numeric(7,2) NOT NULL CHECK (amount > 0),
  paid       timestamp NOT NULL
);

CREATE TABLE subscription (
  id         int PRIMARY KEY,
  account_id int NOT NULL REFERENCES account,
  plan       varchar(10) NOT NULL,
  first_day  date NOT NULL,
  last_day   date CHECK (last_day >= first_day)
);
