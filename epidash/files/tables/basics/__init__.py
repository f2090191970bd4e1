"""What every stage of the reader needs: cells, dates, titles, choices and their evidence."""
