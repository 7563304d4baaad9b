universe constraint Type[0] < Type[1].
inductive box : Type[0] ≝ pack : Type[0] → box.
record cell : Type[0] ≝ { content : Type[0] }.
