-- Declare every NOT NULL, key and CHECK that holds: a right answer may rely on them.
CREATE TABLE book (
  id    int PRIMARY KEY,
  title varchar(60) NOT NULL,
  pages int NOT NULL CHECK (pages > 0)
);

CREATE TABLE loan (
  id       int PRIMARY KEY,
  book_id  int NOT NULL,
  reader   varchar(30) NOT NULL,
  lent     date NOT NULL,
  returned date,
  FOREIGN KEY (book_id) REFERENCES book (id)
);
