grammar versions;
command: (
  {since(1)}? |
  {since(2)}? |
  {since(3)}? |
  {since(4)}? |
  {since(5)}? |
  {since(6)}? |
  {since(7)}? |
  {since(8)}? |
  {since(9)}? |
  {since(10)}? |
  {since(11)}? |
  {since(12)}?
) 'go';
