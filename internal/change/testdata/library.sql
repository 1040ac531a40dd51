CREATE TABLE branch (
  id int NOT NULL PRIMARY KEY,
  town varchar(12) NOT NULL UNIQUE,
  budget decimal(8,2) NOT NULL DEFAULT 0 CHECK (budget >= 0)
);
CREATE TABLE reader (
  id int NOT NULL PRIMARY KEY,
  name varchar(12) NOT NULL,
  branch_id int,
  sponsor_id int,
  status varchar(10) NOT NULL DEFAULT 'new',
  fine decimal(6,2),
  joined date,
  FOREIGN KEY (branch_id) REFERENCES branch (id) ON DELETE SET NULL ON UPDATE CASCADE,
  FOREIGN KEY (sponsor_id) REFERENCES reader (id)
);
CREATE TABLE book (
  id int NOT NULL PRIMARY KEY,
  title varchar(20) NOT NULL,
  year int,
  pages int,
  copies int NOT NULL DEFAULT 1
);
CREATE TABLE loan (
  reader_id int NOT NULL,
  book_id int NOT NULL,
  days int,
  PRIMARY KEY (reader_id, book_id),
  FOREIGN KEY (reader_id) REFERENCES reader (id) ON DELETE CASCADE,
  FOREIGN KEY (book_id) REFERENCES book (id)
);
CREATE TABLE rating (
  reader_id int,
  book_id int,
  stars int
);
CREATE TABLE tally (
  book_id int NOT NULL PRIMARY KEY,
  loans int NOT NULL DEFAULT 0
);
CREATE TABLE ticket (
  id NUMBERED,
  subject varchar(20) NOT NULL,
  urgency int
);
