import "../styles/replace.css";
